// The positions of the parts when the input has rotate by some degrees. The motion is the one in report.json.

export function poseOf(instance, degrees) {
  let [x, y] = instance.center;
  let angle = instance.angle;
  for (const { center, rate } of instance.motion) {
    const step = (rate * degrees * Math.PI) / 180;
    const [dx, dy] = rotate(x - center[0], y - center[1], step);
    [x, y, angle] = [center[0] + dx, center[1] + dy, angle + step];
  }
  return { x, y, angle };
}

// Return a collision's point in the frame of its first part, so that its mark can move with that part.
export function localPointOf(instance, collision) {
  const pose = poseOf(instance, collision.angle);
  const [x, y, z] = collision.point;
  return [...rotate(x - pose.x, y - pose.y, -pose.angle), z - instance.height];
}

function rotate(x, y, angle) {
  return [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)];
}
