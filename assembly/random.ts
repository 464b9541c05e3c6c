// A draw is a hash of the seed, the call site and the frame, so no order of evaluation can change it.

/** Beyond this many dice, the sum is scaled up from this many. */
const MOST_DICE: f32 = 4096;

/** Since `resetDice`. One instruction can throw thousands, so each counts as a step of the loop around it. */
export let diceThrown: f64 = 0;

export function resetDice(): void {
  diceThrown = 0;
}

function mix(bits: u32): u32 {
  bits = (bits ^ (bits >> 16)) * 0x7feb352d;
  bits = (bits ^ (bits >> 15)) * 0x846ca68b;
  return bits ^ (bits >> 16);
}

/** From 0 to 1, both included. */
function fraction(bits: u32): f32 {
  return <f32>(bits >> 8) / 16777215;
}

/** `frame` counts from the entity's first. */
export function draw(seed: i32, site: i32, frame: i32, pass: i32): f32 {
  return fraction(mix(mix(mix(seed ^ mix(site)) + frame) + pass));
}

export function dice(count: f32, faces: f32, seed: f32): f32 {
  if (!(count >= 1)) return 0;
  const rolls = min(count, MOST_DICE);
  diceThrown += rolls;
  let sum: f32 = 0;
  for (let roll = 0; roll < <i32>rolls; roll++) {
    const drawn = fraction(mix(mix(reinterpret<u32>(seed)) + roll));
    sum += faces == 0 ? drawn : min(floor(drawn * faces), faces - 1);
  }
  return sum * (count / rolls);
}
