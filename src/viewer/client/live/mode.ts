import { openProgram, type Program } from '../../../live/index.js';
import type { ClipEvent } from '../../../runtime/index.js';
import { loadModel, type Figure, type Model } from '../../../three/index.js';
import { byId, copyOnClick, element, fill, notify, rounded, setText } from '../dom.js';
import type { LiveFiles } from '../load.js';
import { eventRow } from '../panels/details.js';
import type { Viewport } from '../scene/viewport.js';
import { ControllerCard } from './controller-card.js';
import { Controls } from './controls.js';
import { Recorder, SCENARIO_NAME, type BakeSettings, type Choices, type InputValue } from './recorder.js';

const MOST_EVENTS = 30;

interface Opened {
  readonly program: Program;
  readonly model?: Model;
  readonly settings: BakeSettings;
  readonly cards: readonly ControllerCard[];
}

/** Plays the entity's program under inputs that the user changes, as a debugger for its controllers. */
export class LiveMode {
  private readonly choices: Choices = { values: new Map(), walkSpeed: 0 };
  private readonly controls: Controls;
  private opened?: Opened;
  private recorder?: Recorder;
  private figure?: Figure;
  /** Whose inputs the choices are. */
  private chosenFor?: string;
  private variableRows = new Map<string, HTMLElement>();
  /** Seconds that have passed, but do not yet make up a frame. */
  private owed = 0;

  constructor(
    private readonly viewport: Viewport,
    private readonly onChange: () => void,
  ) {
    this.controls = new Controls(this.choices, onChange);
    byId('restart').addEventListener('click', () => this.restart());
    copyOnClick(byId('copy-scenario'), () => this.scenarioText());
  }

  /** The same entity keeps its inputs and the camera, as when a file of its pack was saved. */
  async open({ program: bytes, glb, settings }: LiveFiles, isWanted: () => boolean): Promise<void> {
    const program = await openProgram(bytes, { onError: ({ message }) => notify(message) });
    const model = glb && (await loadModel(glb));
    if (!isWanted()) {
      program.dispose();
      return model?.dispose();
    }
    this.close();
    const isSame = this.chosenFor === `${program.kind} ${program.id}`;
    this.chosenFor = `${program.kind} ${program.id}`;
    if (!isSame) this.controls.clear();
    this.controls.show(program.inputs);
    const cards = program.controllers.map((controller) => new ControllerCard(controller));
    fill(
      byId('controllers'),
      cards.map(({ root }) => root),
    );
    this.opened = { program, model, settings, cards };
    this.restart();
    this.viewport.fit(isSame);
  }

  close(): void {
    this.viewport.setFigure(undefined);
    this.figure?.dispose();
    this.opened?.model?.dispose();
    this.opened?.program.dispose();
    this.opened = this.recorder = this.figure = undefined;
  }

  private restart(): void {
    if (!this.opened) return;
    const { program, model, settings } = this.opened;
    this.figure?.dispose();
    this.recorder?.entity.dispose();
    this.recorder = new Recorder(program, this.choices, settings);
    this.figure = model?.bind(this.recorder.entity);
    this.viewport.setFigure(this.figure);
    byId('live-events').replaceChildren();
    this.owed = 0;
    this.step();
    this.onChange();
  }

  /** Plays the whole frames that fit. Their length is the bake's, so that a scenario bakes to the same motion. */
  advance(seconds: number): void {
    const frame = 1 / (this.opened?.settings.fps ?? Infinity);
    for (this.owed += seconds; this.recorder && this.owed >= frame; this.owed -= frame) this.step();
  }

  step(): void {
    for (const event of this.recorder?.step() ?? []) this.log(event);
  }

  private log(event: ClipEvent): void {
    const list = byId('live-events');
    list.prepend(eventRow('div', event));
    list.children[MOST_EVENTS]?.remove();
  }

  update(): void {
    if (!this.recorder || !this.opened) return;
    const { entity } = this.recorder;
    const { controllers, variables } = entity.inspect();
    setText(byId('clock'), `${entity.time.toFixed(2)} s`);
    this.opened.cards.forEach((card, index) => card.update(controllers[index]));
    this.controls.update(variables);
    this.showVariables(Object.entries(variables).filter(([name]) => name.startsWith('variable.')));
  }

  private showVariables(variables: readonly [string, InputValue][]): void {
    if (
      variables.length !== this.variableRows.size ||
      variables.some(([name]) => !this.variableRows.has(name))
    ) {
      this.variableRows = new Map(variables.map(([name]) => [name, element('b')]));
      const rows = [...this.variableRows].map(([name, value]) =>
        element('li', '', element('span', 'name', name.slice('variable.'.length)), value),
      );
      fill(byId('variables'), rows);
    }
    for (const [name, value] of variables)
      setText(this.variableRows.get(name)!, typeof value === 'number' ? rounded(value, 3) : `'${value}'`);
  }

  /** One line for each input, to paste under `scenarios`. */
  private scenarioText(): string {
    const text = JSON.stringify(this.recorder?.toScenario(), null, 2);
    return `"${SCENARIO_NAME}": ${text.replace(/\n {6,}|\n {4}(?=\})/g, ' ')}`;
  }
}
