import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { bake } from '../batch/bake.js';
import type { BakeOptions } from '../config/options.js';
import { OptionError, resolveSettings } from '../config/settings.js';
import { BadValue } from '../config/rules.js';
import { UsageError, type Diagnostic } from '../diagnostics.js';
import { isBakedFolder } from './baked-folder.js';
import { Site } from './site.js';

/** The options that mean something for a folder that is baked already. */
const FOR_BAKED = ['inputs', 'entities', 'clips', 'config', 'strict', 'silence', 'signal', 'onProgress'];

export interface OpenSite {
  readonly site: Site;
  readonly diagnostics: readonly Diagnostic[];
  /** As `bake` has it. */
  readonly ok: boolean;
  /** Removes what was baked for the site. */
  close(): void;
}

/** The site of one baked folder, or of packs, which it bakes into a temporary folder. */
export async function openSite(options: BakeOptions): Promise<OpenSite> {
  const baked = options.inputs?.find(isBakedFolder);
  return baked === undefined ? openPacks(options) : openBaked(baked, options);
}

function openBaked(folder: string, options: BakeOptions): OpenSite {
  if (options.inputs?.length !== 1)
    throw new UsageError(`${folder} is a baked folder, so it must be the only input.`);
  const [useless] =
    Object.entries(options).find(([name, value]) => value !== undefined && !FOR_BAKED.includes(name)) ?? [];
  if (useless) {
    throw new OptionError(
      new BadValue([useless], `cannot change ${folder}, which is baked already; view the pack itself`),
    );
  }
  const site = new Site(titleOf([folder]), folder, options);
  const diagnostics = site.baked.faults.filter(({ code }) => !options.silence?.includes(code));
  return { site, diagnostics, ok: diagnostics.length === 0, close() {} };
}

async function openPacks(options: BakeOptions): Promise<OpenSite> {
  const { inputs } = await resolveSettings(options);
  const out = fs.mkdtempSync(path.join(os.tmpdir(), 'bonebake-view-'));
  const close = () => fs.rmSync(out, { recursive: true, force: true });
  try {
    const { diagnostics, ok } = await bake({ ...options, out, formats: ['cache', 'glb'] });
    return { site: new Site(titleOf(inputs), out), diagnostics, ok, close };
  } catch (fault) {
    close();
    throw fault;
  }
}

const titleOf = (inputs: readonly string[]) =>
  inputs.map((input) => path.basename(path.resolve(input))).join(', ');
