/** The syntax of a text scene, which Godot 3 and Godot 4 share but for a few words. */
import type { Vector3 } from '../../runtime/tables.js';
import { axes, scaled, type Placement } from '../space.js';
import { fewNumbersText, numbersText, scratchNumbers } from './numbers.js';

/** Pieces in a row. Long ones are bytes, which a scene may hold many times over at the cost of a copy. */
export type Text = string | Uint8Array | readonly Text[];

/** The value is already in the scene's syntax. Without one, the property is left out. */
export type Property = readonly [name: string, value: Text | number | boolean | undefined];
export type Properties = readonly Property[];

export interface Syntax {
  /** The `format` of the scene's heading. */
  readonly format: number;
  readonly transformType: string;
  readonly floatsType: string;
  /** A resource's id, from its number. */
  id(serial: number): string;
  metadata(entries: Record<string, Text | undefined>): Properties;
}

export function quoted(text: string): string {
  if (/^[\w ./:-]*$/.test(text)) return `"${text}"`;
  // Godot ends a string at NUL. It reads escapes as single bytes, so all beyond ASCII is written as it is.
  const escaped = text
    .replaceAll('\0', '\ufffd')
    .replace(/["\\]/g, '\\$&')
    .replace(/[^ -\uffff]/g, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `"${escaped}"`;
}

/** A value of a few numbers, such as `Vector3(0,1,0)`. */
export function construct(type: string, numbers: readonly number[]): string {
  return `${type}(${fewNumbersText(numbers)})`;
}

/** An array of any number of numbers, such as `PoolIntArray(0,1,2)`. */
export function packed(type: string, numbers: ArrayLike<number>): Text {
  const values = scratchNumbers(numbers.length);
  values.set(numbers);
  return [`${type}(`, numbersText(values, numbers.length), ')'];
}

/** Godot 4 alone reads this. */
export function packedBytes({ buffer, byteOffset, byteLength }: ArrayBufferView): Text {
  const base64 = Buffer.from(buffer, byteOffset, byteLength).toString('base64');
  return ['PackedByteArray("', Buffer.from(base64, 'latin1'), '")'];
}

export function list(items: readonly Text[]): Text {
  return ['[', separated(items, ', '), ']'];
}

export function dictionary(entries: Properties): Text {
  const lines: Text[] = [];
  for (const [key, value] of entries)
    if (value !== undefined) lines.push([`${quoted(key)}: `, textOf(value)]);
  return ['{\n', separated(lines, ',\n'), '\n}'];
}

export function nodePath(path: string): string {
  return `NodePath(${quoted(path)})`;
}

/** Collects a scene's sections, and numbers its resources. */
export class SceneText {
  private readonly externals: Text[] = [];
  private readonly resources: Text[] = [];
  private readonly nodes: Text[] = [];

  constructor(readonly syntax: Syntax) {}

  transform(placement: Placement, scale: Vector3 = [1, 1, 1]): string {
    const [x, y, z] = axes(placement).map((axis, index) => scaled(axis, scale[index]));
    const rows = [x[0], y[0], z[0], x[1], y[1], z[1], x[2], y[2], z[2]];
    return construct(this.syntax.transformType, [...rows, ...placement.translation]);
  }

  /** Returns the value that refers to it. `path` is relative to the scene. */
  external(type: string, path: string): string {
    const id = this.syntax.id(this.externals.length + 1);
    this.externals.push(`\n[ext_resource path=${quoted(path)} type="${type}" id=${id}]\n`);
    return `ExtResource( ${id} )`;
  }

  /** Returns the value that refers to it. `lines` follow the properties. */
  resource(type: string, properties: Properties, lines: Text = ''): string {
    const id = this.syntax.id(this.resources.length + 1);
    this.resources.push([section(`sub_resource type="${type}" id=${id}`, properties), lines]);
    return `SubResource( ${id} )`;
  }

  /** The first is the root, and has no parent. */
  node(name: string, type: string, parent: string | undefined, properties: Properties): void {
    const place = parent === undefined ? '' : ` parent=${quoted(parent)}`;
    this.nodes.push(section(`node name=${quoted(name)} type="${type}"${place}`, properties));
  }

  toBytes(): Uint8Array {
    const steps = this.externals.length + this.resources.length + 1;
    const heading = `[gd_scene load_steps=${steps} format=${this.syntax.format}]\n`;
    return bytesOf([heading, this.externals, this.resources, this.nodes]);
  }
}

export function bytesOf(text: Text): Uint8Array {
  const chunks: Uint8Array[] = [];
  let pending = '';
  let length = 0;
  const add = (chunk: Uint8Array): void => {
    chunks.push(chunk);
    length += chunk.length;
  };
  const visit = (piece: Text): void => {
    if (typeof piece === 'string') {
      pending += piece;
    } else if (piece instanceof Uint8Array) {
      if (pending !== '') add(Buffer.from(pending));
      pending = '';
      add(piece);
    } else {
      for (let index = 0; index < piece.length; index++) visit(piece[index]);
    }
  };
  visit(text);
  if (chunks.length === 0) return Buffer.from(pending);
  add(Buffer.from(pending));
  const bytes = Buffer.allocUnsafe(length);
  for (let index = 0, at = 0; index < chunks.length; at += chunks[index++].length)
    bytes.set(chunks[index], at);
  return bytes;
}

function section(heading: string, properties: Properties): Text {
  const lines: Text[] = [`\n[${heading}]\n`];
  for (const [name, value] of properties) {
    if (value !== undefined)
      lines.push(`${/^[\w./]+$/.test(name) ? name : quoted(name)} = `, textOf(value), '\n');
  }
  return lines;
}

function separated(items: readonly Text[], separator: string): Text {
  return items.map((item, index) => (index > 0 ? [separator, item] : item));
}

const textOf = (value: Text | number | boolean): Text => (typeof value === 'object' ? value : String(value));
