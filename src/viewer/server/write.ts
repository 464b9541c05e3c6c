import fs from 'node:fs';
import path from 'node:path';
import { error, Refusal, UsageError } from '../../diagnostics/diagnostic.js';
import { OutputFolder } from '../../output/folder.js';
import { causeOf, isSystemError, makeFolder, renameFile } from '../../util/files.js';
import { SITE_FOLDER } from '../site-data.js';
import { ENTITY_DATA_PREFIX } from './baked-folder.js';
import { PAGE, type Site } from './site.js';

const OWN_PAGE_MARK = '<meta name="generator" content="bonebake view"';

/** Refuses a folder where the page would replace something that is not an earlier one. */
export function checkDestination(out: string): void {
  if (
    out === '' ||
    /\.html?$/i.test(out) ||
    fs.statSync(out, { throwIfNoEntry: false })?.isDirectory() === false
  ) {
    throw new UsageError(`-o takes a folder, since the page is several files; "${out}" is not one.`);
  }
  const folder = new OutputFolder(out);
  const isPageFree = folder.kindOf(PAGE) === 'missing' || folder.read(PAGE)?.includes(OWN_PAGE_MARK);
  const isFolderFree = ['missing', 'folder'].includes(folder.kindOf(SITE_FOLDER));
  if (!isPageFree || !isFolderFree) {
    const taken = path.join(out, isPageFree ? SITE_FOLDER : PAGE);
    throw new UsageError(
      `${taken} was not written by bonebake view, so it is left alone; choose another folder.`,
    );
  }
}

/** Writes the site, each file in one step and the page last, and returns the page's path. */
export async function writeSite(site: Site, out: string, stop: AbortSignal): Promise<string> {
  const folder = path.join(out, SITE_FOLDER);
  const staged = path.join(folder, `staged-${process.pid}`);
  const { paths } = site;
  try {
    makeFolder(folder);
    try {
      for (const file of paths) {
        stop.throwIfAborted();
        await fs.promises.writeFile(staged, (await site.read(file))!, { flag: 'wx' });
        renameFile(staged, path.join(out, file));
      }
    } finally {
      fs.rmSync(staged, { force: true });
    }

    const current = new Set(paths);
    for (const name of fs.readdirSync(folder)) {
      const isEntityData = name.startsWith(ENTITY_DATA_PREFIX) && name.endsWith('.js');
      if (isEntityData && !current.has(`${SITE_FOLDER}/${name}`)) fs.rmSync(path.join(folder, name));
    }
  } catch (fault) {
    if (!isSystemError(fault)) throw fault;
    throw new Refusal(error('write-failed', `Cannot write the page: ${causeOf(fault)}.`, { file: out }));
  }
  return path.join(out, PAGE);
}
