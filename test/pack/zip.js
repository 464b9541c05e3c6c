import { zipSync } from 'fflate';

const bytesOf = (contents) =>
  contents instanceof Uint8Array
    ? contents
    : Buffer.from(typeof contents === 'string' ? contents : JSON.stringify(contents));

/** An archive of `{ path: contents }`, taken as `writeFiles` takes them. */
export function zip(files, options) {
  const entries = Object.entries(files).map(([path, contents]) => [path, bytesOf(contents)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { mtime: new Date(2020, 0), ...options }));
}

/** Where an entry's record starts in the central directory. */
export const recordOf = (archive, name) => archive.lastIndexOf(name) - 46;

/** One stored file, with every size and offset given the zip64 way. */
export function zip64(name, text) {
  const small = zip({ [name]: text }, { level: 0 });
  const start = recordOf(small, name);
  const record = Buffer.from(small.subarray(start, start + 46 + name.length));
  for (const field of [20, 24, 42]) record.writeUInt32LE(0xffffffff, field);
  record.writeUInt16LE(28, 30);
  const wide = (...values) => Buffer.from(BigUint64Array.from(values, BigInt).buffer);
  const hex = (digits) => Buffer.from(digits, 'hex');
  const directory = Buffer.concat([record, hex('01001800'), wide(text.length, text.length, 0)]);
  return Buffer.concat([
    small.subarray(0, start),
    directory,
    ...[hex('504b0606'), wide(44), Buffer.alloc(12), wide(1, 1, directory.length, start)],
    ...[hex('504b060700000000'), wide(start + directory.length), hex('01000000')],
    hex('504b050600000000ffffffffffffffffffffffff0000'),
  ]);
}

/** A `.brarchive` of `{ name: contents }`. */
export function brarchive(files) {
  const contents = Object.values(files).map(bytesOf);
  const table = Buffer.alloc(16 + 256 * contents.length);
  table.write('7d2725b1a0527026', 'hex');
  table.writeUInt32LE(contents.length, 8);
  table.writeUInt32LE(1, 12);
  let offset = 0;
  for (const [index, name] of Object.keys(files).entries()) {
    const at = 16 + 256 * index;
    table[at] = table.write(name, at + 1);
    table.writeUInt32LE(offset, at + 248);
    table.writeUInt32LE(contents[index].length, at + 252);
    offset += contents[index].length;
  }
  return Buffer.concat([table, ...contents]);
}

/** A pack's files as the game ships them, with each folder's JSON in a `.brarchive`. */
export function inBrarchives(files) {
  const [plain, byFolder] = [{}, {}];
  for (const [path, contents] of Object.entries(files)) {
    const [, folder, name] = /^(.+)\/(.+\.json)$/.exec(path) ?? [];
    if (folder) (byFolder[folder] ??= {})[name] = contents;
    else plain[path] = contents;
  }
  const archives = Object.entries(byFolder).map(([folder, own]) => [
    `__brarchive/${folder}.brarchive`,
    brarchive(own),
  ]);
  return { ...plain, ...Object.fromEntries(archives) };
}
