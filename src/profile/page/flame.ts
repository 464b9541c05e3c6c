import { element, fill, percent } from '../../viewer/client/dom.js';
import { workOf, type BreakdownNode } from '../report.js';
import { figure, partText, placeText, share } from '../wording.js';

const ROW_PIXELS = 24;
/** Shares of the width: a thinner box is left out until a zoom widens it, and a thin one has no label. */
const THINNEST = 0.0008;
const THINNEST_LABEL = 0.022;

/** A flame graph that hangs from its root. A click zooms to a box, and a click on one above zooms back out. */
export function flameGraph(root: BreakdownNode): HTMLElement {
  const frames = element('div', 'frames');
  const caption = element('div', 'caption');
  caption.append(element('span', 'dim', 'Point at a box to see its file and line. Click to zoom.'));
  frames.style.height = `${depthOf(root) * ROW_PIXELS}px`;

  const describe = (part: BreakdownNode): void => {
    const { opsPerFrame, molangOpsPerFrame, keyframeOpsPerFrame } = part;
    const split = `Molang ${figure(molangOpsPerFrame)}, keys ${figure(keyframeOpsPerFrame)}`;
    caption.replaceChildren(
      element('b', '', `${figure(opsPerFrame)} (${share(opsPerFrame, root.opsPerFrame)}) `),
      element(part.kind === 'expression' ? 'code' : 'span', '', partText(part)),
      element('span', 'place', `${placeText(part)} · ${split}`),
    );
  };

  const box = (path: readonly BreakdownNode[], left: number, width: number): HTMLElement => {
    const part = path.at(-1)!;
    const button = element('button', colorOf(part), width >= THINNEST_LABEL ? labelOf(part, width) : '');
    button.ariaLabel = partText(part);
    const top = `${(path.length - 1) * ROW_PIXELS}px`;
    Object.assign(button.style, { left: percent(left), width: percent(width), top });
    for (const type of ['pointerenter', 'focus']) button.addEventListener(type, () => describe(part));
    button.addEventListener('click', () => zoom(path));
    return button;
  };

  const zoom = (path: readonly BreakdownNode[]): void => {
    const boxes = path.slice(1).map((_, depth) => box(path.slice(0, depth + 1), 0, 1));
    for (const above of boxes) above.classList.add('above');
    const focus = boxes.length;
    const whole = path.at(-1)!.opsPerFrame;
    const lay = (own: readonly BreakdownNode[], left: number): void => {
      const { opsPerFrame } = own.at(-1)!;
      if (opsPerFrame / whole < THINNEST) return;
      boxes.push(box(own, left, opsPerFrame / whole));
      for (const part of partsOf(own.at(-1)!)) {
        lay([...own, part], left);
        left += part.opsPerFrame / whole;
      }
    };
    lay(path, 0);
    const hadFocus = frames.contains(document.activeElement);
    fill(frames, boxes);
    if (hadFocus) boxes[focus].focus();
  };

  zoom([root]);
  return element('div', 'flame', frames, caption);
}

/** A channel's own work gets a box beside those of its expressions. */
function partsOf(part: BreakdownNode): readonly BreakdownNode[] {
  const { kind, parts, keyframeOpsPerFrame } = part;
  if (kind !== 'channel' || parts.length === 0) return parts;
  return [
    ...parts,
    { ...part, name: 'keyframes and blending', ...workOf(0, keyframeOpsPerFrame), parts: [] },
  ];
}

function colorOf({ kind, parts }: BreakdownNode): string {
  return kind === 'expression' ? 'molang' : parts.length === 0 ? 'keyframes' : '';
}

/** In a narrow box the kind would crowd out the name. */
const labelOf = (part: BreakdownNode, width: number): string =>
  width < 0.12 && part.kind !== 'script' ? part.name : partText(part);

const depthOf = ({ parts }: BreakdownNode): number =>
  parts.reduce((most, part) => Math.max(most, depthOf(part)), 0) + 1;
