import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { error, type Diagnostic } from '../diagnostics/diagnostic.js';
import { distFile } from '../util/dist.js';
import { causeOf, makeFolder } from '../util/files.js';
import type { Profile } from './report.js';
import { pathShortener } from './short-paths.js';
import { toSpeedscope } from './speedscope.js';

/** Writes the page and the speedscope file, each where a path is given for it. */
export function writeFiles(
  report: Profile,
  { html, speedscope, budget }: { html?: string; speedscope?: string; budget?: number },
): { written: string[]; faults: Diagnostic[] } {
  const written: string[] = [];
  const faults: Diagnostic[] = [];
  const write = (file: string, text: string): void => {
    try {
      makeFolder(path.dirname(file));
      fs.writeFileSync(file, text);
      written.push(file);
    } catch (thrown) {
      faults.push(error('write-failed', `it could not be written (${causeOf(thrown)})`, { file }));
    }
  };
  if (html !== undefined) write(html, toHtml(report, budget));
  if (speedscope !== undefined) write(speedscope, toSpeedscope(report));
  return { written, faults };
}

const DATA_MARK = '<!-- report -->';

export interface PageData extends Pick<Profile, 'inputs' | 'entities'> {
  readonly budget?: number;
}

/** One file that needs nothing else. The report is packed into base64, so no text of a pack is ever markup. */
export function toHtml({ inputs, bases, entities }: Profile, budget?: number): string {
  const shorten = pathShortener([...inputs, ...bases]);
  const data: PageData = { inputs: inputs.map(shorten), entities, budget };
  const text = JSON.stringify(data, (key, value: unknown) =>
    key === 'file' && typeof value === 'string' ? shorten(value) : value,
  );
  const packed = gzipSync(text).toString('base64');
  return fs.readFileSync(distFile('profile.html'), 'utf8').replace(DATA_MARK, packed);
}
