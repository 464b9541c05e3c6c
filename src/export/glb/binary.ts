import { TablePool } from '../cache/table-pool.js';

type Numbers = Float32Array | Int16Array | Uint8Array | Uint16Array | Uint32Array;

const COMPONENT_TYPES = new Map<unknown, number>([
  [Uint8Array, 5121],
  [Int16Array, 5122],
  [Uint16Array, 5123],
  [Uint32Array, 5125],
  [Float32Array, 5126],
]);
const TYPES: Record<number, string> = { 1: 'SCALAR', 2: 'VEC2', 3: 'VEC3', 4: 'VEC4', 16: 'MAT4' };
const TARGETS = { vertices: 34962, indices: 34963, matrices: undefined, keys: undefined };

export interface AccessorForm {
  /** Numbers in each element. */
  readonly width: number;
  readonly use: keyof typeof TARGETS;
  /** Whole numbers stand for fractions of their largest value. */
  readonly normalized?: boolean;
  /** glTF wants the least and greatest values of positions and of key times. */
  readonly bounded?: boolean;
}

/** Arrays that lie one after another, each at a multiple of four bytes. */
interface BufferView {
  readonly index: number;
  readonly target?: number;
  readonly byteStride?: number;
  readonly arrays: Numbers[];
  byteLength: number;
}

export const padded = (length: number): number => length + (-length & 3);

/** A glb's one buffer, with its views and accessors. Arrays are copied only once, into the finished file. */
export class BinaryChunk {
  /** As JSON. A model has thousands, and text is quicker to make than objects are to stringify. */
  readonly accessors: string[] = [];
  /** What the accessors and their arrays take in the file. */
  accessorBytes = 0;
  private readonly views: BufferView[] = [];
  private readonly viewsByUse = new Map<string | number, BufferView>();
  private readonly pools = new Map<AccessorForm, { pool: TablePool; accessors: number[] }>();

  accessor(array: Numbers, { width, use, normalized, bounded }: AccessorForm): number {
    // Attributes may share a view only if it states their stride.
    const stride = use === 'vertices' ? width * array.BYTES_PER_ELEMENT : undefined;
    let view = this.viewsByUse.get(stride ?? use);
    if (!view) this.viewsByUse.set(stride ?? use, (view = this.addView(TARGETS[use], stride)));

    let text = `{"bufferView":${view.index},"byteOffset":${append(view, array)}`;
    text += `,"componentType":${COMPONENT_TYPES.get(array.constructor)}`;
    text += `,"count":${array.length / width},"type":"${TYPES[width]}"`;
    if (normalized) text += ',"normalized":true';
    if (bounded) text += boundsOf(array, width);
    this.accessorBytes += text.length + 2 + padded(array.byteLength);
    return this.accessors.push(`${text}}`) - 1;
  }

  /** As `accessor`, but equal arrays of one form are stored once. */
  shared(array: Float32Array | Uint8Array, form: AccessorForm): number {
    let known = this.pools.get(form);
    if (!known) this.pools.set(form, (known = { pool: new TablePool(), accessors: [] }));
    return (known.accessors[known.pool.indexOf(array)] ??= this.accessor(array, form));
  }

  /** A view of its own, as an image needs. */
  view(bytes: Uint8Array): number {
    const view = this.addView();
    append(view, bytes);
    return view.index;
  }

  get byteLength(): number {
    return this.views.reduce((length, view) => length + padded(view.byteLength), 0);
  }

  bufferViews(): object[] {
    let end = 0;
    return this.views.map(({ byteLength, byteStride, target }) => {
      const byteOffset = end;
      end += padded(byteLength);
      return { buffer: 0, byteOffset, byteLength, byteStride, target };
    });
  }

  copyTo(file: Uint8Array, at: number): void {
    const floats = new Float32Array(file.buffer, file.byteOffset, file.length / 4);
    for (const { arrays } of this.views) {
      for (const array of arrays) {
        if (array instanceof Float32Array) floats.set(array, at / 4);
        else file.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), at);
        at += padded(array.byteLength);
      }
    }
  }

  private addView(target?: number, byteStride?: number): BufferView {
    const view = { index: this.views.length, target, byteStride, arrays: [], byteLength: 0 };
    this.views.push(view);
    return view;
  }
}

/** Gives the array's offset in the view. */
function append(view: BufferView, array: Numbers): number {
  const offset = padded(view.byteLength);
  view.arrays.push(array);
  view.byteLength = offset + array.byteLength;
  return offset;
}

function boundsOf(array: Numbers, width: number): string {
  // Only times are single numbers, and they rise.
  if (width === 1) return `,"min":[${array[0]}],"max":[${array[array.length - 1]}]`;
  const [least, greatest]: number[][] = [[], []];
  for (let part = 0; part < width; part++) {
    let low = array[part];
    let high = low;
    for (let at = part; at < array.length; at += width) {
      const value = array[at];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    least.push(low);
    greatest.push(high);
  }
  return `,"min":[${least}],"max":[${greatest}]`;
}
