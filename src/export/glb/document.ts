import { error, Refusal } from '../../diagnostics/diagnostic.js';
import { sum } from '../../util/lists.js';
import { BinaryChunk, padded } from './binary.js';

const MAGIC = 0x46546c67;
const JSON_CHUNK = 0x4e4f534a;
const BINARY_CHUNK = 0x004e4942;
const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
const MAX_FILE_BYTES = 2 ** 32 - 4;
const SPACE = 32;

export interface GltfNode {
  readonly name: string;
  readonly translation?: readonly number[];
  readonly rotation?: readonly number[];
  readonly scale?: readonly number[];
  readonly mesh?: number;
  readonly skin?: number;
  readonly extras?: object;
  children?: number[];
}

type ListName = 'scenes' | 'meshes' | 'skins' | 'materials' | 'textures' | 'images' | 'samplers';

/** A glTF file in the making: its JSON as plain values that name each other by index, and its binary chunk. */
export class GltfDocument {
  /** The top of the JSON, but for what the fields below hold. */
  readonly root: Partial<Record<ListName, object[]>> & Record<string, unknown> = {
    asset: { generator: 'bonebake', version: '2.0' },
  };
  readonly nodes: GltfNode[] = [];
  /** As JSON. */
  readonly animations: string[] = [];
  readonly binary = new BinaryChunk();

  /** Gives the item's index. */
  add(list: ListName, item: object): number {
    return (this.root[list] ??= []).push(item) - 1;
  }

  addNode(node: GltfNode, parent?: number): number {
    if (parent !== undefined) (this.nodes[parent].children ??= []).push(this.nodes.length);
    return this.nodes.push(node) - 1;
  }

  toGlb(): Uint8Array {
    const json = this.json();
    const binaryLength = this.binary.byteLength;
    const jsonStart = HEADER_BYTES + CHUNK_HEADER_BYTES;
    const jsonEnd = jsonStart + padded(sum(json, (piece) => Buffer.byteLength(piece)));
    const length = jsonEnd + (binaryLength > 0 ? CHUNK_HEADER_BYTES + binaryLength : 0);
    if (length > MAX_FILE_BYTES) {
      const message = `The glb would take ${length} bytes, and one file holds 4 GiB; bake fewer clips with --clip, or pass --tolerance`;
      throw new Refusal(error('cache-too-large', message));
    }

    const file = Buffer.alloc(length);
    const writeWords = (at: number, ...words: number[]): void =>
      words.forEach((word, index) => file.writeUInt32LE(word, at + 4 * index));
    writeWords(0, MAGIC, 2, length, jsonEnd - jsonStart, JSON_CHUNK);
    let at = jsonStart;
    for (const piece of json) at += file.write(piece, at);
    file.fill(SPACE, at, jsonEnd);
    if (binaryLength > 0) {
      writeWords(jsonEnd, binaryLength, BINARY_CHUNK);
      this.binary.copyTo(file, jsonEnd + CHUNK_HEADER_BYTES);
    }
    return file;
  }

  /** In pieces, since joining them would copy them all. An empty list or buffer is an error in glTF, and left out. */
  private json(): string[] {
    const { nodes, animations, binary } = this;
    const { byteLength, accessors } = binary;
    const plain = JSON.stringify({
      ...this.root,
      ...(nodes.length > 0 && { nodes }),
      ...(byteLength > 0 && { buffers: [{ byteLength }], bufferViews: binary.bufferViews() }),
    });
    const pieces = [plain.slice(0, -1)];
    if (accessors.length > 0) pieces.push(',"accessors":[', accessors.join(), ']');
    animations.forEach((animation, index) => pieces.push(index === 0 ? ',"animations":[' : ',', animation));
    return [...pieces, animations.length > 0 ? ']}' : '}'];
  }
}
