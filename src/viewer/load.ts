import { openCache, playEntity, type Cache } from '../runtime/open-cache.js';
import { CATALOG, dataPath, DELIVER } from './site-data.js';
import type { Catalog, CatalogEntry, EntityData, Note } from './site-data.js';

export interface LoadedEntity {
  readonly cache: Cache;
  readonly glb?: ArrayBuffer;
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

function unpack(base64: string): Promise<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
}

export const loadCatalog = (): Promise<Catalog> => loadData(CATALOG);

export async function loadEntity(entry: CatalogEntry): Promise<LoadedEntity> {
  const { cache, glb, lacks, notes } = await loadData<EntityData>(entry.data);
  if (cache === undefined) throw new Error(lacks);
  const whole = openCache(await unpack(cache));
  const chosen = new Set(entry.clips);
  const clips = whole.clips.filter(({ name }) => chosen.has(name));
  return { cache: playEntity({ ...whole, clips }), glb: glb ? await unpack(glb) : undefined, lacks, notes };
}
