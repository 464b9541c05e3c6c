import { App, notify } from './app.js';
import { byId } from './dom.js';
import { loadCatalog } from './load.js';

loadCatalog().then(
  (catalog) => {
    byId('source').textContent = catalog.title;
    new App(catalog);
  },
  (failure: Error) => notify(failure.message),
);
