import { byId } from './dom.js';
import type { Browser } from './panels/browser.js';

const TYPED_IN = '#search, dialog, [type=number], .control select';

/** Keys that work anywhere on the page but in the search box. Most of them press a button. */
export function listenForShortcuts({ clips }: Browser): void {
  const press = (id: string) => () => byId(id).offsetParent && byId(id).click();
  const actions = new Map<string, () => void>([
    ['/', () => byId<HTMLInputElement>('search').focus()],
    [' ', press('play')],
    [',', press('step-back')],
    ['.', press('step-on')],
    ['[', () => clips.step(-1)],
    [']', () => clips.step(1)],
    ['v', press('live')],
    ['r', press('restart')],
    ['b', press('show-bones')],
    ['l', press('show-locators')],
    ['g', press('show-floor')],
    ['f', press('reset-view')],
    ['?', () => byId<HTMLDialogElement>('help').showModal()],
  ]);
  byId('show-help').addEventListener('click', actions.get('?')!);

  document.addEventListener('keydown', (event) => {
    const target = event.target as Element;
    const hasOwnUse = target.closest(
      event.key === ' ' ? `${TYPED_IN}, button, select, summary, [role=switch]` : TYPED_IN,
    );
    // Some layouts need AltGr for brackets, and Windows reports that as Ctrl with Alt.
    const isBrowsers = event.metaKey || (event.ctrlKey && !event.altKey);
    const action = actions.get(event.key.toLowerCase());
    if (!action || hasOwnUse || isBrowsers) return;
    event.preventDefault();
    action();
  });
}
