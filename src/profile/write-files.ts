import fs from 'node:fs';
import path from 'node:path';
import { causeOf } from '../batch/output/folder.js';
import { error, type Diagnostic } from '../diagnostics.js';
import { toHtml } from './html.js';
import type { Profile } from './report.js';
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
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(file, text);
      written.push(file);
    } catch (fault) {
      faults.push(error('write-failed', `it could not be written (${causeOf(fault)})`, { file }));
    }
  };
  if (html !== undefined) write(html, toHtml(report, budget));
  if (speedscope !== undefined) write(speedscope, toSpeedscope(report));
  return { written, faults };
}
