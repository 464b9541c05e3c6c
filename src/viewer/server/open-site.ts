import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { bake } from '../../batch/bake.js';
import type { BakeOptions } from '../../config/options.js';
import { BadValue } from '../../config/rules.js';
import { OptionError, resolveSettings } from '../../config/settings.js';
import { UsageError, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { BakedFolder, isBakedFolder } from './baked-folder.js';
import { ServedPacks, VIEWED_FORMATS, type BakeListener } from './served-packs.js';
import { Site } from './site.js';

/** The options that mean something for a folder that is baked already. */
const FOR_BAKED = ['inputs', 'entities', 'clips', 'config', 'strict', 'silence', 'signal', 'onProgress'];

export interface OpenSite {
  readonly site: Site;
  readonly diagnostics: readonly Diagnostic[];
  /** As `bake` has it. */
  readonly ok: boolean;
  /** Removes what was baked for the site. */
  close(): void | Promise<void>;
}

/**
 * The site of one baked folder, or of packs, which it bakes into a temporary folder: at once, or with `listener`
 * as the page asks for them.
 */
export async function openSite(options: BakeOptions, listener?: BakeListener): Promise<OpenSite> {
  const bakedFile = options.inputs?.find((input) => /\.(bbcache|bbprogram|glb)$/i.test(input));
  if (bakedFile) {
    throw new UsageError(
      `${bakedFile} is one file of a bake; give its folder, and pick the entity with --entity.`,
    );
  }
  const baked = options.inputs?.find(isBakedFolder);
  return baked === undefined ? openPacks(options, listener) : openBaked(baked, options);
}

function openBaked(folder: string, options: BakeOptions): OpenSite {
  if (options.inputs?.length !== 1)
    throw new UsageError(`${folder} is a baked folder, so it must be the only input.`);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || FOR_BAKED.includes(name)) continue;
    throw new OptionError(
      new BadValue([name], `cannot change ${folder}, which is baked already; view the pack itself`),
    );
  }
  const source = new BakedFolder(folder, options);
  const diagnostics = source.faults.filter(({ code }) => !options.silence?.includes(code));
  return { site: new Site(titleOf([folder]), source), diagnostics, ok: diagnostics.length === 0, close() {} };
}

async function openPacks(options: BakeOptions, listener: BakeListener | undefined): Promise<OpenSite> {
  const title = titleOf((await resolveSettings(options)).inputs);
  const out = fs.mkdtempSync(path.join(os.tmpdir(), 'bonebake-view-'));
  const packs = listener && new ServedPacks(options, out, listener.onDiagnostics);
  const close = async () => {
    await packs?.settled;
    fs.rmSync(out, { recursive: true, force: true });
  };
  try {
    const { diagnostics, ok } = await (packs?.bakeTables(options.onProgress) ??
      bake({ ...options, out, formats: VIEWED_FORMATS }));
    return { site: new Site(title, packs ?? new BakedFolder(out)), diagnostics, ok, close };
  } catch (fault) {
    await close();
    throw fault;
  }
}

const titleOf = (inputs: readonly string[]) =>
  inputs.map((input) => path.basename(path.resolve(input))).join(', ');
