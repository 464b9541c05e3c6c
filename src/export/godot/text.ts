/** The syntax of a Godot 3 text scene. */
import type { Vector3 } from '../../runtime/tables.js';
import { floatsText } from '../float-text.js';
import { axes, scaled, type Placement } from '../space.js';

/** Values are already in the scene's syntax. Those that are absent are left out. */
export type Properties = Iterable<readonly [name: string, value: string | number | boolean | undefined]>;

export function quoted(text: string): string {
  // Godot ends a string at NUL. It reads escapes as single bytes, so all beyond ASCII is written as it is.
  const escaped = text
    .replaceAll('\0', '\ufffd')
    .replace(/["\\]/g, '\\$&')
    .replace(/[^ -\uffff]/g, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `"${escaped}"`;
}

export function call(type: string, numbers: readonly number[]): string {
  return `${type}( ${floatsText(numbers)} )`;
}

export function list(items: readonly string[]): string {
  return `[ ${items.join(', ')} ]`;
}

export function dictionary(entries: Properties): string {
  const lines = [...entries].filter(([, value]) => value !== undefined);
  return `{\n${lines.map(([key, value]) => `${quoted(key)}: ${value}`).join(',\n')}\n}`;
}

export function nodePath(path: string): string {
  return `NodePath(${quoted(path)})`;
}

export function transform(placement: Placement, scale: Vector3 = [1, 1, 1]): string {
  const columns = axes(placement).map((axis, index) => scaled(axis, scale[index]));
  const rows = [0, 1, 2].flatMap((row) => columns.map((column) => column[row]));
  return call('Transform', [...rows, ...placement.translation]);
}

/** Collects a scene's sections, and numbers its resources. */
export class SceneText {
  private readonly externals: string[] = [];
  private readonly resources: string[] = [];
  private readonly nodes: string[] = [];

  /** Returns the value that refers to it. `path` is relative to the scene. */
  external(type: string, path: string): string {
    const id = this.externals.length + 1;
    this.externals.push(`[ext_resource path=${quoted(path)} type="${type}" id=${id}]\n`);
    return `ExtResource( ${id} )`;
  }

  /** Returns the value that refers to it. */
  resource(type: string, properties: Properties): string {
    const id = this.resources.length + 1;
    this.resources.push(section(`sub_resource type="${type}" id=${id}`, properties));
    return `SubResource( ${id} )`;
  }

  /** The first is the root, and has no parent. */
  node(name: string, type: string, parent: string | undefined, properties: Properties): void {
    const place = parent === undefined ? '' : ` parent=${quoted(parent)}`;
    this.nodes.push(section(`node name=${quoted(name)} type="${type}"${place}`, properties));
  }

  toString(): string {
    const steps = this.externals.length + this.resources.length + 1;
    return [
      `[gd_scene load_steps=${steps} format=2]\n`,
      ...this.externals,
      ...this.resources,
      ...this.nodes,
    ].join('\n');
  }
}

function section(heading: string, properties: Properties): string {
  let text = `[${heading}]\n`;
  for (const [name, value] of properties) {
    if (value !== undefined) text += `${/^[\w./]+$/.test(name) ? name : quoted(name)} = ${value}\n`;
  }
  return text;
}
