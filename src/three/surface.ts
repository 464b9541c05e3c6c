import { Box3, Vector3, type Material, type Texture } from 'three';

/** Triangles whose vertices each follow one bone, and are given in that bone's own frame. */
export interface Shape {
  /** The id of the geometry that the bones belong to. */
  readonly geometry: string;
  readonly positions: Float32Array;
  readonly normals: Float32Array;
  readonly uvs: Float32Array;
  readonly bones: Float32Array;
  readonly indices: Uint32Array;
  /** By bone, up to the last that has vertices. The box of one that has none is empty. */
  readonly boxes: readonly Box3[];
}

/** What one draw call can draw. Coats of one model share their shape. */
export interface Surface {
  readonly shape: Shape;
  readonly material: Material;
  /** Its red says how much of a draw's colour each texel takes. */
  readonly dyeMask?: Texture;
}

interface Attribute {
  readonly count: number;
  readonly itemSize: number;
  getComponent(index: number, component: number): number;
}

/** An attribute's values, whether the file has them interleaved, normalised or plain. */
export function floatsOf(attribute: Attribute): Float32Array {
  const { count, itemSize } = attribute;
  const floats = new Float32Array(count * itemSize);
  for (let at = 0; at < floats.length; at++)
    floats[at] = attribute.getComponent(Math.floor(at / itemSize), at % itemSize);
  return floats;
}

export function withBoxes(shape: Omit<Shape, 'boxes'>): Shape {
  const boxes: Box3[] = [];
  const point = new Vector3();
  shape.bones.forEach((bone, vertex) => {
    while (boxes.length <= bone) boxes.push(new Box3());
    boxes[bone].expandByPoint(point.fromArray(shape.positions, 3 * vertex));
  });
  return { ...shape, boxes };
}
