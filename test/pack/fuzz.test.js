import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Checker } from '../../src/check/checker.js';
import { Findings } from '../../src/check/findings.js';
import { planTasks } from '../../src/check/tasks.js';
import { JsonFault, outline, skipSpace } from '../../src/pack/json/outline.js';
import { parseJson } from '../../src/pack/json/parse.js';
import { scratch, writeFiles } from '../support/index.js';
import { EVERY_FORM } from './every-form.js';
import { expectSound, fuzz, mutated, mutation, oddValue, position, spliced, splices } from './fuzzing.js';
import { animationFile, geometryFile, open } from './helpers.js';
import { inBrarchives, zip } from './zip.js';

function expectResult(input) {
  const { catalog, loader, entities, diagnostics } = open(input);
  entities.forEach((entity, index) => {
    expectSound(entity);
    loader.fingerprint(index);
  });
  const checker = new Checker({ catalog });
  for (const task of planTasks({ catalog, jobs: [] }, false)) checker.checkFiles(task, new Findings());
  expect(diagnostics.filter(({ file, message }) => !file || !message)).toEqual([]);
}

test('the pack that is mutated is itself clean', () => {
  expect(open(writeFiles(EVERY_FORM))).toMatchObject({ ids: ['test:mob'], codes: [] });
});

fuzz(
  'the scanner takes all valid JSON, and the parser all that the scanner takes',
  fc.tuple(fc.json(), fc.oneof(fc.constant([]), splices)),
  ([json, edits]) => {
    const bytes = Buffer.from(spliced(json, edits));
    let document;
    try {
      document = outline(bytes, skipSpace(bytes, 0), 2, 1000);
    } catch (fault) {
      expect(fault).toBeInstanceOf(JsonFault);
      return void expect(() => JSON.parse(bytes.toString())).toThrow();
    }
    const value = parseJson(bytes, document);
    if (edits.length > 0) return;
    // A comment sends the same text down the lenient path.
    const commented = Buffer.from(`[${json},/**/]`);
    expect(JSON.stringify(parseJson(commented, { start: 0, end: commented.length }))).toBe(
      JSON.stringify([value]),
    );
  },
);

const folder = scratch();
const names = Object.keys(EVERY_FORM);
fuzz(
  'a pack with wrong values gives a sound model',
  fc.tuple(fc.array(mutation, { minLength: 1, maxLength: 6 }), fc.boolean()),
  ([mutations, isLoose]) => {
    writeFiles(mutated(EVERY_FORM, mutations), folder);
    expectResult(isLoose ? ['models', 'animations'].map((name) => path.join(folder, name)) : folder);
  },
);

fuzz(
  'a pack with damaged text gives a sound model',
  fc.tuple(fc.constantFrom(...names), splices, fc.constantFrom('utf8', 'latin1', 'utf16le')),
  ([name, edits, encoding]) => {
    const damaged = Buffer.from(spliced(JSON.stringify(EVERY_FORM[name]), edits), encoding);
    expectResult(writeFiles({ ...EVERY_FORM, [name]: damaged }, folder));
  },
);

const archive = zip({ 'a.mcpack': zip(EVERY_FORM) }, { level: 0 });
const archivePath = path.join(scratch(), 'a.mcaddon');

fuzz(
  'a damaged archive gives a sound model',
  fc.tuple(fc.boolean(), fc.array(fc.tuple(position, fc.nat(255)), { maxLength: 4 })),
  ([isNested, flips]) => {
    const bytes = Buffer.from(isNested ? archive : zip(EVERY_FORM));
    for (const [at, byte] of flips) bytes[at % bytes.length] = byte;
    fs.writeFileSync(archivePath, bytes);
    expectResult(archivePath);
  },
);

const packed = inBrarchives(EVERY_FORM);
const packedFolder = scratch();

fuzz(
  'a damaged .brarchive gives a sound model',
  fc.tuple(
    fc.constantFrom(...Object.keys(packed).filter((name) => name.endsWith('.brarchive'))),
    // The header, a name's start, and its offset and size.
    fc.array(fc.tuple(fc.oneof(fc.nat(24), fc.integer({ min: 264, max: 271 }), position), fc.nat(255)), {
      maxLength: 3,
    }),
    fc.option(position),
  ),
  ([name, flips, cut]) => {
    const bytes = Buffer.from(packed[name]);
    for (const [at, byte] of flips) bytes[at % bytes.length] = byte;
    expectResult(
      writeFiles({ ...packed, [name]: bytes.subarray(0, (cut ?? -1) % bytes.length) }, packedFolder),
    );
  },
);

const oddPath = fc
  .array(
    fc.constantFrom(...'fox Fox _ . / geo model main 1 baby é 狐 constructor entity models'.split(' '), ' '),
    {
      minLength: 1,
      maxLength: 6,
    },
  )
  .map((parts) => `assets/mod/x${parts.join('')}`);
const modFile = fc.oneof(
  fc.tuple(
    oddPath.map((name) => `${name}.json`),
    fc.oneof(
      fc.constantFrom(
        geometryFile('geometry.fox'),
        animationFile({ 'animation.fox.walk': 1, 'animation.owl.walk': 2 }),
      ),
      fc.record({
        model: fc.oneof(oddPath, oddValue),
        texture: fc.oneof(oddPath, oddValue),
        animation: oddValue,
      }),
    ),
  ),
  fc.tuple(
    oddPath.map((name) => `${name}.png`),
    fc.uint8Array({ maxLength: 30 }),
  ),
);

fuzz(
  'a mod with odd names gives each model an entity of its own',
  fc.array(modFile, { maxLength: 12 }),
  (files) => {
    const jar = path.join(path.dirname(archivePath), 'mod.jar');
    fs.writeFileSync(jar, zip(Object.fromEntries(files)));
    const { ids, catalog } = open(jar);
    const used = new Set(catalog.entities.flatMap(({ uses }) => uses));
    expect(new Set(ids.map((id) => id.toLowerCase())).size).toBe(ids.length);
    expect(catalog.definitions.filter(({ kind }, index) => kind === 'geometry' && !used.has(index))).toEqual(
      [],
    );
  },
);
