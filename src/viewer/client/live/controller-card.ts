import type { Controller, ControllerStatus } from '../../../live/api.js';
import { element, fill, setText } from '../dom.js';
import { arrowPath, layOut, MOST_LETTERS, MOST_STATES, NODE_HEIGHT } from './graph-layout.js';

/** How long a transition stays lit after it has fired, in the entity's seconds. */
const JUST_FIRED_SECONDS = 1;
const MOST_WAYS_OUT = 12;

function shape<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string | number>> = {},
  ...children: (Node | string)[]
): SVGElementTagNameMap[Tag] {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** One controller as a graph, with its current state, the way by which it came there, and the ways out. */
export class ControllerCard {
  readonly root: HTMLElement;
  private readonly graph = shape('svg');
  private readonly clock = element('span', 'aside');
  private readonly ways = element('ul', 'ways');
  private nodes = new Map<number, SVGElement>();
  /** By `<from> <to>`. */
  private arrows = new Map<string, SVGElement>();
  private shown?: string;

  constructor(private readonly controller: Controller) {
    const title = element('h3', '', element('span', 'name', controller.name), this.clock);
    title.title = controller.id;
    this.root = element('section', 'controller', title, element('div', '', this.graph, this.ways));
    this.root.setAttribute('aria-label', controller.name);
    this.drawGraph(controller.initialState);
  }

  /** Without a status, the controller is not in play. */
  update(status: ControllerStatus | undefined): void {
    setText(this.clock, status ? `${status.time.toFixed(1)} s` : 'not playing');
    this.root.classList.toggle('resting', !status);
    this.root.classList.toggle('fired', status?.transition !== undefined && status.time < JUST_FIRED_SECONDS);

    const { state, fading, transition } = status ?? {};
    const key = [state, fading, transition?.from, transition?.index].join();
    if (key === this.shown) return;
    this.shown = key;
    if (state !== undefined && this.controller.states.length > MOST_STATES)
      this.drawGraph(transition?.from ?? state);
    for (const [index, node] of this.nodes)
      node.setAttribute('class', index === state ? 'current' : index === fading ? 'fading' : '');
    for (const [ends, arrow] of this.arrows)
      arrow.classList.toggle('taken', ends === `${transition?.from} ${state}`);
    fill(this.ways, status ? this.waysOf(status) : []);
  }

  private waysOf({ state, transition }: ControllerStatus): HTMLElement[] {
    const { states } = this.controller;
    const way = (className: string, lead: string, other: number, condition: string) =>
      element(
        'li',
        className,
        `${lead} `,
        element('b', '', states[other].name),
        ' when ',
        element('code', '', condition),
      );
    const { transitions } = states[state];
    const rows = transitions
      .slice(0, MOST_WAYS_OUT)
      .map(({ target, condition }) => way('', 'to', target, condition));
    if (transitions.length > MOST_WAYS_OUT)
      rows.push(element('li', '', `and ${transitions.length - MOST_WAYS_OUT} more`));
    if (!transition) return rows;
    const { condition } = states[transition.from].transitions[transition.index];
    return [way('taken', 'from', transition.from, condition), ...rows];
  }

  private drawGraph(start: number): void {
    const { states } = this.controller;
    const { width, height, boxes } = layOut(this.controller, start);
    this.nodes = new Map();
    this.arrows = new Map();
    for (const [index, box] of boxes) {
      const { name, plays, transitions } = states[index];
      const label = name.length > MOST_LETTERS ? `${name.slice(0, MOST_LETTERS - 1)}…` : name;
      this.nodes.set(
        index,
        shape(
          'g',
          {},
          shape('title', {}, `${name}\nPlays: ${plays.join(', ') || 'nothing'}`),
          shape('rect', { ...box, height: NODE_HEIGHT, rx: 7 }),
          shape('text', { x: box.x + box.width / 2, y: box.y + NODE_HEIGHT / 2 }, label),
        ),
      );
      for (const { target } of transitions) {
        const end = boxes.get(target);
        if (end) this.arrows.set(`${index} ${target}`, shape('path', { d: arrowPath(box, end) }));
      }
    }
    this.graph.setAttribute('width', String(width));
    this.graph.setAttribute('height', String(height));
    fill(this.graph, [...this.arrows.values(), ...this.nodes.values()]);
  }
}
