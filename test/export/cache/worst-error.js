import { minus, node, point, referenceMatrices } from '../../runtime/reference.js';

/** The points that docs/cache-format.md says are measured, from the bone's pivot. */
function pointsOf(bone, { cubes = [], polyMesh, bindPoseRotation = [0, 0, 0] } = {}) {
  const own = (polyMesh?.positions ?? []).map((position) => point(minus(position, bone.pivot)));
  for (const { origin, size, pivot, rotation, inflate } of cubes) {
    for (let corner = 0; corner < 8; corner++) {
      const place = origin.map((low, axis) =>
        corner & (1 << axis) ? low + size[axis] + inflate : low - inflate,
      );
      own.push(point(minus(place, pivot)).applyMatrix4(node(minus(pivot, bone.pivot), rotation)));
    }
  }
  for (const corner of own) corner.applyMatrix4(node([0, 0, 0], bindPoseRotation));
  if (own.length === 0) own.push(point([4, 0, 0]), point([0, 4, 0]), point([0, 0, 4]));
  return [
    point([0, 0, 0]),
    ...own,
    ...(bone.locators ?? []).map(({ offset }) => point(minus(offset, bone.pivot))),
  ];
}

/** The largest distance between two opened caches, in model units, on frames and halfway between them. */
export function worstError(exact, lossy, shapes, counts = () => true) {
  let worst = 0;
  for (const { name, duration, frameCount } of exact.clips) {
    for (let half = 0; half < frameCount * 2 - 1; half++) {
      const time = half && (duration * half) / (frameCount * 2 - 2);
      const pose = exact.sample(name, time);
      const [wanted, found] = [pose, lossy.sample(name, time)].map(referenceMatrices);
      pose.bones.forEach((bone, index) => {
        for (const probe of pointsOf(bone, shapes[bone.name])) {
          const error =
            16 * probe.clone().applyMatrix4(wanted[index]).distanceTo(probe.applyMatrix4(found[index]));
          if (error > worst && counts({ clip: name, bone: bone.name, time })) worst = error;
        }
      });
    }
  }
  return worst;
}
