// The sections across the axis, as SVG, seen from +Z.
import { poseOf, localPointOf } from "motion";

function add(parent, name, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return parent.appendChild(element);
}

export class Sections {
  constructor(host) {
    this.host = host;
    this.moving = [];
  }

  show(scene, collisions, chosen) {
    this.host.replaceChildren();
    this.moving = [];
    if (!scene) return;
    const count = scene.planes.length;
    this.host.style.setProperty("--columns", count < 4 ? count : Math.ceil(Math.sqrt(count)));
    const [left, bottom, width, height] = scene.box;
    const margin = 0.015 * Math.max(width, height);
    const viewBox = [left - margin, -bottom - height - margin, width + 2 * margin, height + 2 * margin].join(" ");
    const distance = (plane, collision) => Math.abs(plane.height - collision.point[2]);
    for (const plane of scene.planes) {
      const figure = this.host.appendChild(document.createElement("figure"));
      const caption = `Section at Z = ${plane.height} mm`;
      const group = add(add(figure, "svg", { viewBox, role: "img", "aria-label": caption }), "g", { transform: "scale(1 -1)" });
      figure.appendChild(document.createElement("figcaption")).textContent = caption;
      for (const section of plane.sections) {
        const instance = scene.instances[section.instance];
        const path = add(group, "path", { d: scene.shapes[section.shape], fill: scene.parts[instance.part].colour });
        path.dataset.instance = instance.name;
        path.classList.toggle("hit", [chosen?.a, chosen?.b].includes(instance.name));
        add(path, "title").textContent = instance.name;
        this.moving.push([instance, path]);
      }
      for (const collision of collisions) {
        if (scene.planes.some((other) => distance(other, collision) < distance(plane, collision))) continue;
        const instance = scene.instances.find((each) => each.name === collision.a);
        const [cx, cy] = localPointOf(instance, collision);
        this.moving.push([instance, add(group, "circle", { class: "collision", cx, cy, r: (collision === chosen ? 3 : 1.4) * margin })]);
      }
    }
  }

  draw(degrees) {
    for (const [instance, element] of this.moving) {
      const { x, y, angle } = poseOf(instance, degrees);
      element.setAttribute("transform", `translate(${x} ${y}) rotate(${((angle * 180) / Math.PI) % 360})`);
    }
  }
}
