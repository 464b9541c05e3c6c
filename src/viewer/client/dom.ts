/** Strings only ever become text nodes here, which is what keeps a pack's names from being read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** Replaces the children. The list may be longer than a call's arguments can be. */
export function fill(parent: Element, children: Iterable<Node>): void {
  const fragment = document.createDocumentFragment();
  for (const child of children) fragment.append(child);
  parent.replaceChildren(fragment);
}

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** Leaves the node alone when nothing changes, since this runs on every frame. */
export function setText(node: Node, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

/** A button that stays pressed. Returns whether it is. */
export function toggle(id: string, onChange: (pressed: boolean) => void): () => boolean {
  const button = byId(id);
  const isPressed = () => button.getAttribute('aria-pressed') === 'true';
  button.addEventListener('click', () => {
    button.setAttribute('aria-pressed', String(!isPressed()));
    onChange(isPressed());
  });
  return isPressed;
}

/** At most `places` decimals, and no `-0`. */
export const rounded = (value: number, places = 2): string => String(Number(value.toFixed(places)));

export const percent = (share: number): string => `${share * 100}%`;

/** Shows what stands in the way of a full picture, or with no arguments clears that. */
export function notify(...messages: (string | undefined)[]): void {
  fill(
    byId('notices'),
    messages.flatMap((message) => (message ? [element('p', '', message)] : [])),
  );
}

const COPIED_MS = 1500;

/** Where the browser offers no clipboard, the text is shown to be copied by hand. */
export function copyOnClick(button: HTMLElement, textOf: () => string): void {
  const label = button.textContent;
  button.addEventListener('click', async () => {
    const text = textOf();
    try {
      await navigator.clipboard.writeText(text);
      button.textContent = 'Copied';
      setTimeout(() => (button.textContent = label), COPIED_MS);
    } catch {
      prompt('Copy this:', text.replace(/\s*\n\s*/g, ' '));
    }
  });
}
