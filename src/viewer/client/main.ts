import type { SiteEntry } from '../site-data.js';
import { App, notify } from './app.js';
import { byId } from './dom.js';
import { loadCatalog } from './load.js';

const attachablesLast = (a: SiteEntry, b: SiteEntry) =>
  Number(a.kind !== 'entity') - Number(b.kind !== 'entity');

loadCatalog()
  .finally(() => document.body.removeAttribute('aria-busy'))
  .then(({ title, entities }) => {
    byId('source').textContent = title;
    new App({ title, entities: entities.toSorted(attachablesLast) });
  })
  .catch((failure: Error) => notify(failure.message));
