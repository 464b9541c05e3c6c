import type { Routine } from '../molang/compiler.js';
import { Follower } from './follower.js';
import { linear, type Motion } from './motion.js';
import { Outlook, type Forecast } from './outlook.js';
import type { PlayerNode, Stage, Take } from './program.js';
import { Walk } from './walk.js';

/** A variable that feeds on itself is settled once a frame changes it by less than this. */
const SETTLED_CHANGE = 1e-5;

/** Works out how takes will go on, from one rehearsed frame and from their expressions. */
export class Forecaster {
  private readonly follower: Follower;
  /** The slots of the variables that are computed from their own last value. */
  private readonly carried: readonly number[];

  constructor(private readonly stage: Stage) {
    const { preAnimation, players, compiler } = stage.program;
    this.follower = new Follower(compiler.graph);
    const routines = [preAnimation, ...players.flatMap(routinesRunEachFrame)].filter(
      (routine) => routine?.carriesState,
    );
    this.carried = [
      ...new Set(routines.flatMap((routine) => routine!.reads.filter((slot) => routine!.stores.has(slot)))),
    ];
  }

  forecast(take: Take): Forecast {
    const forecast = { take, own: new Outlook(), others: new Outlook() };
    const motions = this.carried.length > 0 ? this.carriedMotions(forecast) : new Map<number, Motion>();
    const rehearsal = this.stage.rehearse(take);
    rehearsal.advance(take.warmupFrames + 1);
    new Walk(this.stage, this.follower, rehearsal, motions, forecast).run();
    // A sound that plays once beside a loop doesn't make the clip a one-shot.
    const { oneShots, movement } = forecast.own;
    if (oneShots.length > 0 && movement.swings && !oneShots.some(({ animation }) => animation?.pose))
      oneShots.length = 0;
    return forecast;
  }

  /** Expressions don't show how these move, so three frames are watched. */
  private carriedMotions({ take, others }: Forecast): Map<number, Motion> {
    const motions = new Map<number, Motion>();
    const rehearsal = this.stage.rehearse(take);
    const [first, second, third] = [take.warmupFrames + 1, 1, 1].map((frames) => {
      rehearsal.advance(frames);
      return this.carried.map((slot) => rehearsal.slot(slot));
    });
    this.carried.forEach((slot, index) => {
      const early = second[index] - first[index];
      const late = third[index] - second[index];
      if (!(Math.abs(early) + Math.abs(late) > SETTLED_CHANGE)) return;
      if (Math.abs(late - early) > 1e-3 * Math.abs(early)) others.waitFor(1);
      else motions.set(slot, linear(first[index] - early, (early + late) / 2 / take.step));
    });
    return motions;
  }
}

function routinesRunEachFrame({ weight, animation, states }: PlayerNode): (Routine | undefined)[] {
  if (animation) return [weight, animation.timeUpdate, animation.blendWeight, animation.pose];
  return [weight, ...states.flatMap(({ conditions }) => conditions)];
}
