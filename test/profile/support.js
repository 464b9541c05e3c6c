import fs from 'node:fs';
import { parse } from 'jsonc-parser';
import { expect } from 'vitest';
import { mobFiles, runCli, writePack } from '../support/index.js';

/** Runs `profile --json`, which has to succeed, and adds `of(id)` to find an entity. */
export function profileOf(...args) {
  const { status, stdout, stderr } = runCli(['profile', ...args, '--json', '--no-config']);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const report = JSON.parse(stdout);
  return { ...report, of: (id) => report.entities.find((entity) => entity.id.endsWith(`:${id}`)) };
}

/** A pack with one entity for each entry, from its options for `mobFiles`. */
export function packOf(mobs, more = {}) {
  const files = Object.entries(mobs).map(([name, options]) => mobFiles(name, options));
  return writePack(Object.assign({}, ...files, more));
}

/** Options for an entity that plays one loop over these bones. */
export const looping = (bones, more = {}) => ({ animations: { move: { loop: true, bones, ...more } } });

/** The same, with one expression. */
export const turning = (molang) => looping({ head: { rotation: [molang, 0, 0] } });

export const withScripts = (scripts, mob = turning(5)) => ({
  ...mob,
  description: { scripts: { animate: Object.keys(mob.controllers ?? mob.animations), ...scripts } },
});

export const lineOf = ({ file, line }) => fs.readFileSync(file, 'utf8').split('\n')[line - 1];

export const opsIn = (entity, name) => entity.clips.find(({ clip }) => clip === name).opsPerFrame;

function keysOf(path) {
  const steps = [...path.matchAll(/\[("(?:[^"\\]|\\.)*"|\d+)\]|([A-Za-z_]\w*)/g)];
  return steps.map(([, bracketed, bare]) => bare ?? JSON.parse(bracketed));
}

/** Makes the edits in the files, as an author would. */
export function follow(advice) {
  const documents = new Map();
  const edits = advice.flatMap((each) => each.edits);
  // From the end of each string, so that the offsets before stay true.
  for (const edit of edits.toSorted((a, b) => (b.offset ?? 0) - (a.offset ?? 0))) {
    if (!documents.has(edit.file)) documents.set(edit.file, parse(fs.readFileSync(edit.file, 'utf8')));
    const keys = keysOf(edit.path);
    const key = keys.pop();
    const parent = keys.reduce((value, each) => (value[each] ??= {}), documents.get(edit.file));
    const old = parent[key];
    if (edit.action === 'replace-text') {
      const end = edit.offset + edit.from.length;
      expect(old.slice(edit.offset, end)).toBe(edit.from);
      parent[key] = old.slice(0, edit.offset) + edit.to + old.slice(end);
    } else if (edit.action === 'set') parent[key] = edit.value;
    else if (edit.action === 'append') parent[key] = [old ?? [], edit.value].flat();
    else if (edit.action === 'delete') delete parent[key];
    else for (const time of Object.keys(old)) if (edit.times.includes(Number(time))) delete old[time];
  }
  for (const [file, json] of documents) fs.writeFileSync(file, JSON.stringify(json, null, 2));
}
