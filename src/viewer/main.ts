import { App, notify } from './app.js';
import { byId } from './dom.js';
import { loadCatalog } from './load.js';

loadCatalog().then(
  (catalog) => {
    byId('source').textContent = catalog.title;
    const entities = catalog.entities.toSorted(
      (a, b) => Number(a.kind !== 'entity') - Number(b.kind !== 'entity'),
    );
    new App({ ...catalog, entities });
  },
  (failure: Error) => notify(failure.message),
);
