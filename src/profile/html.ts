import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { distFile } from '../batch/dist.js';
import type { Profile } from './report.js';

const DATA_MARK = '<!-- report -->';

export interface PageData extends Pick<Profile, 'inputs' | 'entities'> {
  readonly budget?: number;
}

/** One file that needs nothing else. The report is packed into base64, so no text of a pack is ever markup. */
export function toHtml({ inputs, entities }: Profile, budget?: number): string {
  const data: PageData = { inputs, entities, budget };
  const packed = gzipSync(JSON.stringify(data)).toString('base64');
  return fs.readFileSync(distFile('profile.html'), 'utf8').replace(DATA_MARK, packed);
}
