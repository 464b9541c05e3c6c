import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { bakeCli, EXAMPLE, mobFiles, readTree, scratch, writeFiles, writePack } from '../support/index.js';
import { bakeAndTell, digestTree, edit, herd, idsIn, withPreload } from './support.js';

const expectSameAsFresh = (args, out) => expect(digestTree(out)).toEqual(digestTree(bakeCli(args).out));

function removeMob(pack, name) {
  for (const file of Object.keys(mobFiles(name))) fs.rmSync(path.join(pack, file));
}

describe('a second bake', () => {
  it('reuses everything, touches no file, and reports the same', () => {
    const pack = writePack({
      ...mobFiles('a'),
      ...mobFiles('b', { description: { geometry: { default: 'geometry.none' } } }),
    });
    const first = bakeAndTell([pack]);
    const stamps = () =>
      Object.keys(digestTree(first.out)).map((name) => fs.statSync(path.join(first.out, name)).ctimeMs);
    const before = stamps();

    const second = bakeAndTell([pack], first.out);
    expect(first.result).toMatchObject({ baked: 2, reused: 0 });
    expect(second.result).toMatchObject({ baked: 0, reused: 2, diagnostics: first.result.diagnostics });
    expect(first.codes).toContain('missing-geometry');
    expect(stamps()).toEqual(before);
    expect(bakeCli([pack], first.out).stdout).toMatch(/2 entities with \d+ clips \(0 baked, 2 reused\)/);
    expect(bakeCli([pack, '--strict'], first.out).status).toBe(1);
  });

  it('loads neither the VM nor a worker when nothing has changed', () => {
    const pack = herd('a', 'b');
    const spy = withPreload(({ isMainThread, before, fs }) => {
      if (!isMainThread) fs.writeSync(2, 'a worker\n');
      before(['readFileSync'], (_, [file]) => String(file).endsWith('.wasm') && fs.writeSync(2, 'the VM\n'));
    });
    const first = bakeCli([pack, '--jobs', '2'], undefined, spy);
    expect(first.stderr).toContain('the VM');
    const second = bakeAndTell([pack, '--jobs', '2'], first.out, spy);
    expect(second.stderr).toBe('');
    expect(Object.keys(second.result.timings)).toEqual(['gather', 'verify']);
  });

  it.each([
    ['an animation', 'animations/a.animation.json', '* 20', '* 21'],
    ['a model', 'models/entity/a.geo.json', '"head"', '"Head"'],
    ['the entity', 'entity/a.entity.json', '"animate"', '"scale": 2, "animate"'],
  ])('bakes only the entity that uses %s which changed, even at the same time stamp', (_, file, from, to) => {
    const pack = herd('a', 'b');
    const { out } = bakeCli([pack]);
    const { atime, mtime } = fs.statSync(path.join(pack, file));
    edit(pack, file, from, to);
    fs.utimesSync(path.join(pack, file), atime, mtime);

    expect(bakeAndTell([pack], out).statuses).toEqual({ 'test:a': 'baked', 'test:b': 'reused' });
    expectSameAsFresh([pack], out);
  });

  it('looks at single definitions where entities share a file, and keeps line numbers true', () => {
    const files = {
      ...mobFiles('a'),
      ...mobFiles('b'),
      ...mobFiles('c', { animations: { bad: { loop: true, bones: { head: { rotation: ['1 +', 0, 0] } } } } }),
    };
    const animations = {};
    for (const name of ['a', 'b', 'c']) {
      Object.assign(animations, files[`animations/${name}.animation.json`].animations);
      delete files[`animations/${name}.animation.json`];
    }
    const pack = writePack({ ...files, 'animations/all.json': { format_version: '1.8.0', animations } });
    const { out } = bakeCli([pack]);
    edit(pack, 'animations/all.json', '* 20"', '* 200"\n\n');

    expect(bakeAndTell([pack], out).statuses).toMatchObject({ 'test:a': 'baked', 'test:b': 'reused' });
    expectSameAsFresh([pack], out);
  });

  it('notices a base that now supplies a missing definition', () => {
    const { 'models/entity/a.geo.json': model, ...rest } = mobFiles('a');
    const [pack, base] = [writePack({ ...rest, ...mobFiles('b') }), herd('other')];
    const { out } = bakeCli([pack, '--base', base]);
    writeFiles({ 'models/entity/a.geo.json': model }, base);
    expect(bakeAndTell([pack, '--base', base], out).statuses).toEqual({
      'test:a': 'baked',
      'test:b': 'reused',
    });
    expectSameAsFresh([pack, '--base', base], out);
  });

  it('follows a texture that appears, changes and goes, for the formats that use it', () => {
    const skin = {
      description: { textures: { default: 'textures/skin' }, materials: { default: 'entity' } },
    };
    const pack = writePack({ ...mobFiles('a', skin), ...mobFiles('b') });
    const images = Object.entries(readTree(EXAMPLE)).filter(([name]) => name.endsWith('.png'));
    const [model, tables] = [bakeCli([pack, '--format', 'glb']).out, bakeCli([pack]).out];

    for (const image of [images[0][1], images[1][1], undefined]) {
      if (image) writeFiles({ 'textures/skin.png': image }, pack);
      else fs.rmSync(path.join(pack, 'textures/skin.png'));
      expect(bakeAndTell([pack, '--format', 'glb'], model).statuses).toEqual({
        'test:a': 'baked',
        'test:b': 'reused',
      });
      expect(bakeAndTell([pack], tables).result.baked).toBe(0);
    }
    expectSameAsFresh([pack, '--format', 'glb'], model);
  });

  it('bakes again for an option that changes the output, and not for one that does not', () => {
    const pack = herd('a');
    const { out } = bakeCli([pack]);
    const bakedWith = (...args) => bakeAndTell([pack, ...args], out).result.baked;
    expect(
      bakedWith('--jobs', '2', '--strict', '--silence', 'no-match', '--entity', 'a', '--fps', '30'),
    ).toBe(0);
    expect(bakedWith('--force')).toBe(1);

    const args = [];
    for (const option of [
      '--fps=20',
      '--seed=1',
      '--duration=2',
      '--warmup=1',
      '--isolate',
      '--close-loops',
      '--tolerance=0.1',
      '--set=q.is_baby=1',
      '--clip=scenario/*',
      '--format=json',
      '--limit=clipFrames=999',
    ]) {
      args.push(option);
      expect(bakedWith(...args), option).toBe(1);
    }
    expectSameAsFresh([pack, ...args], out);
  });

  it('bakes again after another version of bonebake', () => {
    const pack = herd('a');
    const older = withPreload(({ fs }) => {
      const read = fs.readFileSync;
      fs.readFileSync = (file, ...rest) =>
        String(file).endsWith('build.json') ? '{"version":"0.0.1","code":"0"}' : read(file, ...rest);
    });
    const { out } = bakeCli([pack], undefined, older);
    expect(bakeAndTell([pack], out, older).result.baked).toBe(0);
    expect(bakeAndTell([pack], out).result.baked).toBe(1);
  });

  it('ignores its own output inside the input', () => {
    const folder = writeFiles({
      'a.geo.json': mobFiles('a')['models/entity/a.geo.json'],
      'a.animation.json': mobFiles('a')['animations/a.animation.json'],
    });
    const args = [folder, '--format', 'json,bedrock'];
    const first = bakeAndTell(args, path.join(folder, 'out'));
    expect(bakeAndTell(args, first.out).result).toMatchObject({
      baked: 0,
      reused: 1,
      diagnostics: first.result.diagnostics,
    });
  });
});

describe('damaged output', () => {
  const damages = {
    deleted: (file) => fs.rmSync(file),
    'cut short': (file) => fs.truncateSync(file, fs.statSync(file).size >> 1),
    'with one bit flipped': (file) => {
      const [bytes, { atime, mtime }] = [fs.readFileSync(file), fs.statSync(file)];
      bytes[bytes.length >> 1] ^= 1;
      fs.writeFileSync(file, bytes);
      fs.utimesSync(file, atime, mtime);
    },
  };
  const pack = herd('a', 'b');
  const args = [pack, '--format', 'cache,json'];

  describe.each(Object.keys(damages))('%s', (how) => {
    it.each([
      ['test-a.bbcache', 1],
      ['index.json', 0],
      ['.bonebake/ledger', 2],
    ])('%s is rebuilt', (file, baked) => {
      const { out } = bakeCli(args);
      const whole = digestTree(out);
      damages[how](path.join(out, file));
      expect(bakeAndTell(args, out).result).toMatchObject({ ok: true, baked });
      expect(digestTree(out)).toEqual(whole);
    });
  });

  it('is rebuilt when every file is cut short, as after a power cut', () => {
    const { out } = bakeCli(args);
    const whole = digestTree(out);
    for (const file of Object.keys(whole)) damages['cut short'](path.join(out, file));
    expect(bakeCli(args, out).status).toBe(0);
    expect(digestTree(out)).toEqual(whole);
  });

  it('has digests in the index that sha256sum would give', () => {
    const { out, index } = bakeCli(args);
    const tree = digestTree(out);
    expect(index.entities[0].digests).toEqual({
      'test-a.bbcache': tree['test-a.bbcache'],
      'test-a.json': tree['test-a.json'],
    });
  });
});

describe('earlier output', () => {
  it('goes when its entity is gone, or its format is no longer asked for', () => {
    const pack = herd('a', 'b');
    const { out } = bakeCli([pack, '--format', 'cache,json']);
    removeMob(pack, 'b');
    expect(bakeAndTell([pack], out).result.removed).toBe(1);
    expect(Object.keys(digestTree(out))).toEqual(['.bonebake/ledger', 'index.json', 'test-a.bbcache']);
  });

  it('goes with its folder of textures', () => {
    const { out } = bakeCli([EXAMPLE, '--format', 'godot', '--clip', 'scenario/idle']);
    expect(fs.readdirSync(out).some((name) => name.endsWith('.textures'))).toBe(true);
    bakeCli([herd('a')], out);
    expect(fs.readdirSync(out).sort()).toEqual(['.bonebake', 'index.json', 'test-a.bbcache']);
  });

  it('stays for the entities that --entity leaves out, even those that are gone', () => {
    const pack = herd('a', 'b', 'c');
    const { out } = bakeCli([pack]);
    const before = digestTree(out);
    removeMob(pack, 'c');

    expect(bakeAndTell([pack, '--entity', 'test:a', '--fps', '10'], out).statuses).toEqual({
      'test:a': 'baked',
    });
    expect(idsIn(out)).toEqual(['test:a', 'test:b', 'test:c']);
    expect(digestTree(out)).toMatchObject({
      'test-b.bbcache': before['test-b.bbcache'],
      'test-c.bbcache': before['test-c.bbcache'],
    });
    expect(bakeAndTell([pack], out).statuses).toEqual({ 'test:a': 'baked', 'test:b': 'reused' });
    expect(digestTree(out)).toEqual(digestTree(bakeCli([pack]).out));
  });

  it('leaves the index when it is damaged and not selected, and is rebuilt once it is selected', () => {
    const pack = herd('a', 'b');
    const { out } = bakeCli([pack]);
    fs.writeFileSync(path.join(out, 'test-b.bbcache'), 'damaged');
    bakeCli([pack, '--entity', 'a'], out);
    expect(idsIn(out)).toEqual(['test:a']);
    expect(bakeAndTell([pack], out).statuses).toEqual({ 'test:a': 'reused', 'test:b': 'baked' });
  });

  it('stays, marked stale, while its own entity file cannot be read', () => {
    const pack = herd('a', 'b', 'c');
    const { out } = bakeCli([pack]);
    writeFiles({ 'entity/a.entity.json': '{ "format_version": "1.10.0", "minecraft:cli' }, pack);
    removeMob(pack, 'c');

    const broken = bakeCli([pack], out);
    expect(broken.status).toBe(1);
    expect(broken.index.entities.map(({ id, stale }) => [id, stale])).toEqual([
      ['test:a', true],
      ['test:b', undefined],
    ]);
    expect(bakeCli([pack], out).status).toBe(1);

    writeFiles(mobFiles('a'), pack);
    expect(bakeAndTell([pack], out).result).toMatchObject({ ok: true, reused: 2 });
    expectSameAsFresh([pack], out);
  });

  it('stays when a glob is mistyped', () => {
    const pack = herd('a');
    const { out } = bakeCli([pack]);
    const before = digestTree(out);
    expect(bakeCli([pack, '--entity', 'test:z'], out).status).toBe(2);
    expect(bakeCli([pack, '--clip', 'scenario/wlak'], out).status).toBe(2);
    expect(bakeCli([scratch()], out).status).toBe(1);
    expect(digestTree(out)['test-a.bbcache']).toEqual(before['test-a.bbcache']);
    expect(idsIn(out)).toEqual(['test:a']);
  });
});
