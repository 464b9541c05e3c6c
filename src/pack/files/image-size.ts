import type { Tree } from './tree.js';

/** An image's width and height, from its header. Nothing, if it cannot be read; whoever uses it reports that. */
export function imageSize(tree: Tree, path: string): [number, number] | undefined {
  try {
    const start = tree.readStart(path);
    if (start.toString('latin1', 1, 4) === 'PNG') return [start.readUInt32BE(16), start.readUInt32BE(20)];
    if (start[0] === 0xff && start[1] === 0xd8) return jpegSize(tree.read(path));
    return /\.tga$/i.test(path) ? [start.readUInt16LE(12), start.readUInt16LE(14)] : undefined;
  } catch {
    return undefined;
  }
}

/** It stands in the frame's header, which may follow any amount of other data. */
function jpegSize(bytes: Buffer): [number, number] | undefined {
  for (let at = 2; bytes[at] === 0xff; at += 2 + bytes.readUInt16BE(at + 2)) {
    const isFrame = bytes[at + 1] >= 0xc0 && bytes[at + 1] <= 0xc3;
    if (isFrame) return [bytes.readUInt16BE(at + 7), bytes.readUInt16BE(at + 5)];
  }
  return undefined;
}
