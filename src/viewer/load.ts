import { openCache, playEntity, type Cache } from '../runtime/open-cache.js';
import { Model } from './scene/model.js';
import { CATALOG, dataPath, DELIVER } from './site-data.js';
import type { Catalog, CatalogEntry, EntityData, Note } from './site-data.js';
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

export const loadCatalog = (): Promise<Catalog> => loadData(CATALOG);

/** Never fails: it gives what could be loaded, and `lacks` says why the rest could not. */
export function loadEntity(entry: CatalogEntry): Promise<LoadedEntity> {
  return readEntity(entry).catch((failure: Error) => ({ lacks: failure.message, notes: [] }));
}

async function readEntity(entry: CatalogEntry): Promise<LoadedEntity> {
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
