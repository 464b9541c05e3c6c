import { asList, isObject } from '../../json/parse.js';
import type { Place } from '../../model.js';
import { childPlace } from '../../place.js';
import { entriesOf, type Entry, type Project } from './project.js';

/** A group or an element. */
export interface OutlinerNode extends Entry {
  /** `group`, or the element's own. */
  readonly type: string;
  readonly parent?: OutlinerNode;
}

/** Every node once, in the outliner's order, so that parents come first. Those that it omits follow as roots. */
export function listNodes(project: Project): OutlinerNode[] {
  const { reader, json, place } = project;
  const groups = entriesOf(reader, project, 'groups');
  const elements = entriesOf(reader, project, json.elements === undefined ? 'cubes' : 'elements');
  const isGroup = new Set(groups);
  const unlisted = new Set([...groups, ...elements]);
  const byUuid = new Map<unknown, Entry>();
  for (const entry of unlisted) if (!byUuid.has(entry.json.uuid)) byUuid.set(entry.json.uuid, entry);
  byUuid.delete(undefined);

  const nodes: OutlinerNode[] = [];
  const add = (entry: Entry, isInline: boolean, parent?: OutlinerNode): OutlinerNode => {
    const own = typeof entry.json.type === 'string' ? entry.json.type : 'cube';
    const type = isInline || isGroup.has(entry) ? 'group' : own;
    nodes.push({ json: entry.json, place: entry.place, type, parent });
    return nodes[nodes.length - 1];
  };

  // A stack, since only a limit that can be raised bounds the depth.
  const open: { list: readonly unknown[]; place: Place; next: number; parent?: OutlinerNode }[] = [];
  if (Array.isArray(json.outliner))
    open.push({ list: json.outliner, place: childPlace(place, 'outliner'), next: 0 });
  else reader.reject('a list', json.outliner, childPlace(place, 'outliner'));
  for (let level = open.at(-1); level; level = open.at(-1)) {
    const index = level.next++;
    if (index >= level.list.length) {
      open.pop();
      continue;
    }
    const item = level.list[index];
    if (!isObject(item)) {
      const entry = byUuid.get(item);
      if (entry && unlisted.delete(entry)) add(entry, false, level.parent);
      continue;
    }
    const at = childPlace(level.place, index);
    const entry = byUuid.get(item.uuid);
    let parent = level.parent;
    // Before 5.0 the outliner holds the groups themselves.
    if (item.name !== undefined) {
      if (entry) unlisted.delete(entry);
      parent = add({ json: item, place: at }, true, parent);
    } else if (entry && unlisted.delete(entry)) parent = add(entry, false, parent);
    const key = item.children === undefined ? 'content' : 'children';
    open.push({ list: asList(item[key]), place: childPlace(at, key), next: 0, parent });
  }
  for (const entry of unlisted) add(entry, false);
  return nodes;
}
