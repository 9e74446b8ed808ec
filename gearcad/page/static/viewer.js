// The two moving views, and the crank that they share.
import { Sections } from "section";

const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

export default {
  template: `
    <div class="viewer">
      <div class="picture">
        <div ref="sections" class="sections" v-show="mode === 'section'"></div>
        <canvas ref="canvas" v-show="mode === 'solid' && !message" tabindex="0" role="application"
          aria-label="3D view. The arrow keys turn it, plus and minus zoom, and Home resets it."></canvas>
        <p v-if="message" class="empty">{{ message }}</p>
      </div>
      <ul class="legend" aria-label="Parts">
        <li v-for="(part, name) in parts" :key="name">
          <component :is="mode === 'solid' ? 'button' : 'span'" v-bind="mode === 'solid' ? toggle(name) : {}">
            <i :style="{ background: part.colour }"></i>{{ name }}{{ part.quantity > 1 ? " × " + part.quantity : "" }}
          </component>
        </li>
      </ul>
      <div v-if="count" class="collisions">
        <button type="button" class="small" @click="next">{{ chosen < 0 ? "Show the worst collision" : "Next collision" }}</button>
        <p role="status">{{ caption }}</p>
      </div>
      <div class="transport">
        <button type="button" class="play" :disabled="!moves" @click="playing = !playing">{{ playing && moves ? "Pause" : "Play" }}</button>
        <label>Crank
          <input ref="crank" type="range" min="0" max="360" :disabled="!moves" @input="slide($event.target.valueAsNumber)">
        </label>
        <span ref="readout" class="readout"></span>
        <label v-show="mode === 'solid'" class="explode">Explode
          <input type="range" min="0" max="1" step="0.05" v-model.number="explosion">
        </label>
      </div>
    </div>`,
  props: { mode: String },
  // The scene, its meshes and the crank's angle are not reactive data, so that Vue does no work for a frame.
  data: () => ({
    playing: !reducedMotion.matches,
    explosion: 0,
    parts: {},
    moves: false,
    emptyMessage: "Drawing…",
    meshed: false,
    meshError: "",
    noWebGL: false,
    count: 0,
    chosen: -1,
    caption: "",
  }),
  computed: {
    message() {
      if (this.emptyMessage || this.mode !== "solid") return this.emptyMessage;
      if (this.noWebGL) return "This browser has no WebGL, which the 3D view needs.";
      return this.meshed ? "" : this.meshError || "Making the solids…";
    },
  },
  watch: { mode: "loadSolids", playing: "redraw", explosion: "redraw", message: "redraw" },
  mounted() {
    Object.assign(this, { degrees: 0, turns: 0, collisions: [], sections: new Sections(this.$refs.sections) });
    reducedMotion.addEventListener("change", () => (this.playing &&= !reducedMotion.matches));
    this.redraw();
  },
  methods: {
    // Show a new design. Its meshes and collisions arrive later.
    show(scene, ratio) {
      Object.assign(this, { scene, ratio, parts: scene?.parts ?? {} });
      this.emptyMessage = scene ? "" : "There is nothing to draw until the errors are fixed.";
      this.moves = Boolean(scene?.instances.some((each) => each.motion.some((turn) => turn.rate)));
      Object.assign(this, { collisions: [], chosen: -1 });
      this.setMeshes(null);
      this.mark([]);
    },
    setMeshes(meshes, meshError = "") {
      Object.assign(this, { meshes, meshError, meshed: Boolean(meshes && this.solids) });
      this.solids?.show(this.scene, meshes);
      this.solids?.mark(this.collisions, this.collisions[this.chosen]);
      this.redraw();
    },
    mark(collisions, chosen = -1) {
      const [count, shown] = [collisions.length, collisions[chosen]];
      const caption = shown
        ? `${chosen + 1} of ${count}: ${shown.a} cuts ${(-shown.gap).toFixed(3)} mm into ${shown.b}.`
        : `${count} marked in red.`;
      Object.assign(this, { collisions, count, chosen, caption });
      this.sections.show(this.scene, collisions, shown);
      this.sections.draw(this.degrees);
      this.solids?.mark(collisions, shown);
      this.redraw();
    },
    // In the 3D view, a part's entry in the legend makes it opaque or transparent.
    toggle(name) {
      const onClick = () => {
        this.parts[name].transparent = !this.parts[name].transparent;
        this.mark(this.collisions, this.chosen);
      };
      return { type: "button", title: "Opaque or transparent", "aria-pressed": !this.parts[name].transparent, onClick };
    },
    async loadSolids() {
      this.redraw();
      if (this.mode !== "solid" || this.loading) return;
      this.loading = import("solid");
      try {
        this.solids = new (await this.loading).Solids(this.$refs.canvas, this.redraw);
        this.setMeshes(this.meshes, this.meshError);
      } catch (error) {
        console.warn(error);
        this.noWebGL = true;
      }
    },
    // Turn the input to the angle at which the next collision is deepest.
    next() {
      this.mark(this.collisions, (this.chosen + 1) % this.count);
      const degrees = this.collisions[this.chosen].angle;
      Object.assign(this, { playing: false, degrees, turns: Math.floor(degrees / 360) });
      this.redraw();
    },
    slide(degrees) {
      Object.assign(this, { playing: false, degrees: 360 * this.turns + degrees });
      this.redraw();
    },
    redraw() {
      this.frame ||= requestAnimationFrame(this.draw);
    },
    draw(now) {
      this.frame = 0;
      const running = this.playing && this.moves && this.mode !== "hidden";
      if (running && this.lastFrameTime) {
        this.degrees += (this.scene.speed * Math.min(now - this.lastFrameTime, 200)) / 1000;
        this.turns = Math.floor(this.degrees / 360);
      }
      this.lastFrameTime = running && now;
      this.$refs.crank.value = this.degrees - 360 * this.turns;
      const output = this.ratio ? `, output ${(this.degrees / this.ratio).toFixed(1)}°` : "";
      this.$refs.readout.textContent = `Input ${this.degrees.toFixed(0)}°${output}`.replaceAll("-", "−");
      if (this.mode === "section") this.sections.draw(this.degrees);
      if (this.mode === "solid") this.solids?.draw(this.degrees, this.explosion);
      if (running) this.redraw();
    },
  },
};
