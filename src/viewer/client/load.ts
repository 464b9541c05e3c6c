import { DEFAULT_CLIP_OPTIONS } from '../../plan/options.js';
import { openCache, playEntity, type Cache } from '../../runtime/open-cache.js';
import type { Change, EntityData, Note, SiteEntry, SiteIndex } from '../site-data.js';
import { CHANGES_PATH, dataPath, DELIVER, SITE_INDEX } from '../site-data.js';
import type { BakeSettings } from './live/recorder.js';
import { Model } from './scene/model.js';
import { unpack } from './unpack.js';

export interface LiveFiles {
  readonly program: ArrayBuffer;
  readonly glb?: ArrayBuffer;
  readonly settings: BakeSettings;
}

export interface LoadedEntity {
  readonly cache?: Cache;
  readonly model?: Model;
  readonly live?: LiveFiles;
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

const attachablesLast = (a: SiteEntry, b: SiteEntry) =>
  Number(a.kind !== 'entity') - Number(b.kind !== 'entity');

export async function loadIndex(): Promise<SiteIndex> {
  const index = await loadData<SiteIndex>(SITE_INDEX);
  return { ...index, entities: index.entities.toSorted(attachablesLast) };
}

/** Calls back with the server's latest change, and then with each new one. */
export function listenForChanges(listener: (change: Change, isFirst: boolean) => void): void {
  let version: number | undefined;
  let stream: EventSource | undefined;
  // A browser keeps only six connections to one server, so a hidden tab lets go of its own.
  const connect = () => {
    stream?.close();
    if (document.hidden) return;
    stream = new EventSource(CHANGES_PATH);
    stream.onmessage = ({ data }: MessageEvent<string>) => {
      const change = JSON.parse(data) as Change;
      if (change.version !== version) listener(change, version === undefined);
      version = change.version;
    };
  };
  document.addEventListener('visibilitychange', connect);
  connect();
}

/** Never fails: it gives what could be loaded, and `lacks` says why the rest could not. */
export function loadEntity(entry: SiteEntry): Promise<LoadedEntity> {
  return readEntity(entry).catch((failure: Error) => ({ lacks: failure.message, notes: [] }));
}

async function readEntity(entry: SiteEntry): Promise<LoadedEntity> {
  const {
    cache,
    glb,
    program,
    settings = DEFAULT_CLIP_OPTIONS,
    lacks,
    notes,
  } = await loadData<EntityData>(entry.data);
  if (cache === undefined) return { lacks, notes };
  const whole = openCache(await unpack(cache).arrayBuffer());
  const chosen = new Set(entry.clips);
  const clips = whole.clips.filter(({ name }) => chosen.has(name));
  const model = glb === undefined ? undefined : await unpack(glb).arrayBuffer();
  const live =
    program === undefined
      ? undefined
      : { program: await unpack(program).arrayBuffer(), glb: model, settings };
  const tables = { cache: playEntity({ ...whole, clips }), live, lacks, notes };
  try {
    return { ...tables, model: model && (await Model.parse(model)) };
  } catch (failure) {
    return { ...tables, lacks: `The glb could not be read: ${(failure as Error).message}` };
  }
}
