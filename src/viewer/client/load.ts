import { openCache, playEntity, type Cache } from '../../runtime/open-cache.js';
import type { EntityData, Note, SiteEntry, SiteIndex } from '../site-data.js';
import { dataPath, DELIVER, SITE_INDEX } from '../site-data.js';
import { Model } from './scene/model.js';
import { unpack } from './unpack.js';

export interface LoadedEntity {
  readonly cache?: Cache;
  readonly model?: Model;
  readonly lacks?: string;
  readonly notes: readonly Note[];
}

const delivered = new WeakMap<Element, unknown>();
Object.assign(window, {
  [DELIVER]: (json: string) => delivered.set(document.currentScript!, JSON.parse(json)),
});

function loadData<Data>(name: string): Promise<Data> {
  return new Promise((resolve, reject) => {
    const script = document.createElement('script');
    script.src = dataPath(name);
    script.onload = script.onerror = () => {
      script.remove();
      if (delivered.has(script)) return resolve(delivered.get(script) as Data);
      const hint = location.protocol === 'file:' ? 'Is the folder whole?' : 'Is the server still running?';
      reject(new Error(`${dataPath(name)} could not be loaded. ${hint}`));
    };
    document.head.append(script);
  });
}

export const loadCatalog = (): Promise<SiteIndex> => loadData(SITE_INDEX);

/** Never fails: it gives what could be loaded, and `lacks` says why the rest could not. */
export function loadEntity(entry: SiteEntry): Promise<LoadedEntity> {
  return readEntity(entry).catch((failure: Error) => ({ lacks: failure.message, notes: [] }));
}

async function readEntity(entry: SiteEntry): Promise<LoadedEntity> {
  const { cache, glb, lacks, notes } = await loadData<EntityData>(entry.data);
  if (cache === undefined) return { lacks, notes };
  const whole = openCache(await unpack(cache).arrayBuffer());
  const chosen = new Set(entry.clips);
  const clips = whole.clips.filter(({ name }) => chosen.has(name));
  const tables = { cache: playEntity({ ...whole, clips }), lacks, notes };
  try {
    return glb === undefined
      ? tables
      : { ...tables, model: await Model.parse(await unpack(glb).arrayBuffer()) };
  } catch (failure) {
    return { ...tables, lacks: `The glb could not be read: ${(failure as Error).message}` };
  }
}
