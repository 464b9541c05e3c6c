import { App } from './app.js';
import { byId, notify } from './dom.js';
import { listenForChanges, loadIndex } from './load.js';

const showFailure = (thrown: Error) => notify(thrown.message);

loadIndex()
  .finally(() => document.body.removeAttribute('aria-busy'))
  .then((index) => {
    byId('source').textContent = index.title;
    const app = new App(index);
    if (!index.isServed) return;
    listenForChanges(({ errors }, isFirst) => {
      app.showErrors(errors);
      if (!isFirst) loadIndex().then((changed) => app.reload(changed), showFailure);
    });
  })
  .catch(showFailure);
