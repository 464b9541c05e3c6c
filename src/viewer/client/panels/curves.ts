import { byId, element, fill, percent, rounded, setText } from '../dom.js';
import type { PosedBone } from '../posed-clip.js';

const SVG = 'http://www.w3.org/2000/svg';
const AXES = ['x', 'y', 'z'];
const CHANNELS = [
  { kind: 'position', title: 'Position', rest: 0 },
  { kind: 'rotation', title: 'Rotation', rest: 0 },
  { kind: 'scale', title: 'Scale', rest: 1 },
] as const;
type ChannelKind = (typeof CHANNELS)[number]['kind'];
/** A longer curve is drawn as the lowest and highest value of each of this many stretches. */
const COLUMNS = 600;

/** The chosen bone's three channels over the clip, with their values at the playhead. */
export class Curves {
  private readonly charts = byId('curves');
  private bone?: PosedBone;
  private readouts: { kind: ChannelKind; axis: number; node: HTMLElement }[] = [];

  /** `onScrub` gets a share of the clip, from 0 to 1. */
  constructor(private readonly onScrub: (progress: number) => void) {}

  show(bone: PosedBone | undefined): void {
    this.bone = bone;
    this.readouts = [];
    fill(this.charts, bone ? CHANNELS.map((channel) => this.chart(bone, channel)) : []);
  }

  /** The bone's pose must be at the playhead already. */
  update(progress: number): void {
    if (!this.bone) return;
    const { pose, index } = this.bone;
    this.charts.style.setProperty('--progress', percent(progress));
    for (const { kind, axis, node } of this.readouts) setText(node, rounded(pose[kind][index * 3 + axis]));
  }

  private chart({ name, track }: PosedBone, { kind, title, rest }: (typeof CHANNELS)[number]): HTMLElement {
    const values = track?.[kind] ?? Float32Array.of(rest, rest, rest);
    let low: number = rest;
    let high: number = rest;
    for (const value of values) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    }

    const drawing = document.createElementNS(SVG, 'svg');
    drawing.setAttribute('viewBox', '0 -0.1 1 1.2');
    drawing.setAttribute('preserveAspectRatio', 'none');
    const readouts = AXES.map((letter, axis) => {
      const line = drawing.appendChild(document.createElementNS(SVG, 'polyline'));
      const points = outline(values, axis).map(
        ([x, y]) => `${x},${high > low ? (high - y) / (high - low) : 0.5}`,
      );
      line.setAttribute('points', points.join(' '));
      line.setAttribute('class', letter);
      const node = element('span', `readout ${letter}`);
      this.readouts.push({ kind, axis, node });
      return node;
    });

    const limits =
      high > low ? [element('span', 'high', rounded(high)), element('span', 'low', rounded(low))] : [];
    const plot = element('div', 'plot', drawing, ...limits);
    const scrub = (event: PointerEvent) => {
      if (event.buttons !== 1) return;
      plot.setPointerCapture(event.pointerId);
      const { left, width } = plot.getBoundingClientRect();
      this.onScrub((event.clientX - left) / width);
    };
    plot.addEventListener('pointerdown', scrub);
    plot.addEventListener('pointermove', scrub);

    const heading = element('span', 'name', title, element('span', 'dim', ` of ${name}`));
    return element(
      'figure',
      track?.[kind] ? kind : `${kind} at-rest`,
      element('figcaption', '', heading, ...readouts),
      plot,
    );
  }
}

/** One axis of a channel as `[share of the clip, value]`, thinned so that no peak is lost. */
export function outline(values: Float32Array, axis: number): [number, number][] {
  const last = values.length / 3 - 1;
  const at = (frame: number) => values[frame * 3 + axis];
  if (last === 0) return [0, 1].map((end) => [end, at(0)]);

  const frames = new Set([0]);
  const stretch = Math.ceil(last / COLUMNS);
  for (let start = 0; start <= last; start += stretch) {
    let lowest = start;
    let highest = start;
    for (let frame = start; frame < start + stretch && frame <= last; frame++) {
      if (at(frame) < at(lowest)) lowest = frame;
      if (at(frame) > at(highest)) highest = frame;
    }
    frames.add(Math.min(lowest, highest)).add(Math.max(lowest, highest));
  }
  return [...frames.add(last)].map((frame) => [frame / last, at(frame)]);
}
