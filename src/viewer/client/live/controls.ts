import type { Input } from '../../../live/api.js';
import { byId, element, fill, percent, rounded, setText } from '../dom.js';
import { growsWithWalk, isPartOfWalk, parseLiteral, type Choices, type InputValue } from './recorder.js';

/** The inputs that follow a target: up and down, and from side to side. */
const LOOK_INPUT = /^query\.(?:target|eye_target|head)_([xy])_rotation\b/;
/** Degrees at the edges of the look-at pad. */
const LOOK_REACH = { x: 45, y: 75 };
const LOOK_KEY_STEP = 5;
const SLIDER_STEPS = 200;

/** The inputs' switches, sliders and lists, with the walk and the look-at pad. */
export class Controls {
  private inputs: readonly Input[] = [];
  /** One for each control. It shows the input's present value. */
  private displays: ((values: Readonly<Record<string, InputValue>>) => void)[] = [];
  private look = { x: 0, y: 0 };

  constructor(
    private readonly choices: Choices,
    private readonly onChange: () => void,
  ) {
    const walk = byId<HTMLInputElement>('walk');
    walk.addEventListener('input', () => {
      choices.walkSpeed = walk.valueAsNumber;
      for (const name of choices.values.keys()) if (isPartOfWalk(name)) choices.values.delete(name);
      onChange();
    });
    byId('reset-inputs').addEventListener('click', () => {
      this.clear();
      onChange();
    });
    this.listenToPad(byId('look'));
  }

  clear(): void {
    this.choices.values.clear();
    this.choices.walkSpeed = 0;
    this.look = { x: 0, y: 0 };
  }

  show(inputs: readonly Input[]): void {
    this.inputs = inputs;
    this.displays = [];
    byId('walk-row').hidden = !inputs.some(({ name }) => isPartOfWalk(name));
    byId('look-row').hidden = !inputs.some(({ name }) => LOOK_INPUT.test(name));
    fill(
      byId('controls'),
      inputs.filter(({ name }) => !growsWithWalk(name)).map((input) => this.rowOf(input)),
    );
  }

  /** `values` are what the entity holds now, which is how a control at rest follows an input that moves by itself. */
  update(values: Readonly<Record<string, InputValue>>): void {
    const { walkSpeed } = this.choices;
    byId<HTMLInputElement>('walk').valueAsNumber = walkSpeed;
    setText(byId('walk-speed'), `${walkSpeed.toFixed(1)} m/s`);
    const { style } = byId('look');
    style.setProperty('--across', percent(0.5 - this.look.y / LOOK_REACH.y / 2));
    style.setProperty('--down', percent(0.5 + this.look.x / LOOK_REACH.x / 2));
    for (const display of this.displays) display(values);
  }

  private listenToPad(pad: HTMLElement): void {
    const follow = ({ clientX, clientY, buttons }: PointerEvent) => {
      if (buttons !== 1) return;
      const { left, top, width, height } = pad.getBoundingClientRect();
      this.lookAt(
        ((2 * (clientY - top)) / height - 1) * LOOK_REACH.x,
        (1 - (2 * (clientX - left)) / width) * LOOK_REACH.y,
      );
    };
    pad.addEventListener('pointermove', follow);
    pad.addEventListener('pointerdown', (event) => {
      pad.setPointerCapture(event.pointerId);
      follow(event);
    });
    pad.addEventListener('keydown', (event) => {
      const along = (less: string, more: string) =>
        (event.key === more ? 1 : event.key === less ? -1 : 0) * LOOK_KEY_STEP;
      const [x, y] = [along('ArrowUp', 'ArrowDown'), along('ArrowRight', 'ArrowLeft')];
      if (x === 0 && y === 0) return;
      event.preventDefault();
      this.lookAt(this.look.x + x, this.look.y + y);
    });
  }

  private lookAt(x: number, y: number): void {
    const within = (degrees: number, reach: number) => Math.round(Math.min(Math.max(degrees, -reach), reach));
    this.look = { x: within(x, LOOK_REACH.x), y: within(y, LOOK_REACH.y) };
    for (const { name } of this.inputs) {
      const axis = LOOK_INPUT.exec(name)?.[1] as 'x' | 'y' | undefined;
      if (axis) this.choices.values.set(name, this.look[axis]);
    }
    this.onChange();
  }

  private rowOf(input: Input): HTMLElement {
    const { name, changes } = input;
    const choose = (value: InputValue | undefined) => {
      if (value === undefined) this.choices.values.delete(name);
      else this.choices.values.set(name, value);
      this.onChange();
    };
    const fields = fieldsFor(input, choose);
    const cut = name.indexOf('.') + 1;
    const label = element('span', 'name', element('span', 'dim', `${name[0]}.`), name.slice(cut));
    const row = element('div', 'control', label, ...fields);
    row.title = `${name}${changes.length > 0 ? `\nChanges: ${changes.join(', ')}` : ''}`;
    for (const field of fields) field.setAttribute('aria-label', name);

    this.displays.push((values) => {
      const value = this.choices.values.get(name) ?? values[name] ?? 0;
      row.classList.toggle('changed', this.choices.values.has(name));
      for (const field of fields) display(field, value);
    });
    return row;
  }
}

type Field = HTMLInputElement | HTMLSelectElement;

function fieldsFor(input: Input, choose: (value: InputValue | undefined) => void): Field[] {
  const values = input.values.flatMap((molang) => parseLiteral(molang) ?? []);
  const resting = parseLiteral(input.resting);
  if (input.isAmount || values.length === 0 || (isPartOfWalk(input.name) && values.join() !== '0,1')) {
    const fields = ['range', 'number'].map((type) => Object.assign(element('input'), { type, step: 'any' }));
    const [least, most] = rangeOf(input.name, [...values, resting]);
    Object.assign(fields[0], { min: least, max: most, step: (most - least) / SLIDER_STEPS });
    for (const field of fields)
      field.addEventListener('input', () => choose(field.value === '' ? undefined : field.valueAsNumber));
    return fields;
  }
  if (values.join() === '0,1') {
    const field = Object.assign(element('input'), { type: 'checkbox', role: 'switch' });
    field.addEventListener('change', () =>
      choose(Number(field.checked) === resting ? undefined : Number(field.checked)),
    );
    return [field];
  }
  const field = element('select');
  fill(
    field,
    values.map((value) => new Option(value === '' ? '(none)' : String(value), String(value))),
  );
  field.addEventListener('change', () =>
    choose(values[field.selectedIndex] === resting ? undefined : values[field.selectedIndex]),
  );
  return [field];
}

/** A guess at what a slider should span. The box beside it takes any number. */
function rangeOf(name: string, known: readonly (InputValue | undefined)[]): [number, number] {
  const numbers = known.filter((value) => typeof value === 'number');
  const usual = /rot(ation)?\b|_rot_|yaw|pitch/.test(name)
    ? [-90, 90]
    : /vertical|delta/.test(name)
      ? [-2, 2]
      : /ticks|duration/.test(name)
        ? [0, 40]
        : [0, 1];
  return [Math.min(usual[0], ...numbers), Math.max(usual[1], ...numbers)];
}

function display(field: Field, value: InputValue): void {
  // Typing must not be disturbed.
  if (field.type === 'number' && field === document.activeElement) return;
  if (field instanceof HTMLInputElement && field.type === 'checkbox') field.checked = value !== 0;
  else field.value = typeof value === 'number' && field.type === 'number' ? rounded(value, 3) : String(value);
}
