// What a tolerance saves, against the lossless file of the same format: as they are, and with both gzipped.
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { bake } from '../processes.js';
import { row } from '../report.js';

const TOLERANCES = { cache: '0.01', glb: '0.05' };

function megabytesOf(pack, out, format, ...args) {
  const sizes = { plain: 0, gzipped: 0 };
  for (const { files } of bake(pack, out, ['--format', format, ...args]).entities) {
    const bytes = fs.readFileSync(path.join(out, files[format]));
    sizes.plain += bytes.length / 1e6;
    sizes.gzipped += gzipSync(bytes).length / 1e6;
  }
  return sizes;
}

export function measure({ packs, scratch }) {
  const out = scratch();
  return packs.flatMap((pack) =>
    Object.entries(TOLERANCES).map(([format, tolerance]) => {
      const lossless = megabytesOf(pack, out, format);
      const lossy = megabytesOf(pack, out, format, '--tolerance', tolerance);
      return row(
        `${pack.name}: ${format}, times smaller with --tolerance ${tolerance}`,
        lossless.plain / lossy.plain,
        'x',
        {
          detail: {
            losslessMB: lossless.plain,
            lossyMB: lossy.plain,
            timesWithBothGzipped: lossless.gzipped / lossy.gzipped,
          },
        },
      );
    }),
  );
}
