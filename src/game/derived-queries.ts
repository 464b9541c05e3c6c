/** Queries that Mojang's reference defines by other inputs, so that setting those sets these too. */
import { bareName, type Argument } from '../molang/names.js';
import { queryFormOf } from '../molang/shapes.js';

/** Gives Molang for a query with these arguments, or nothing if they make no sense. */
type Derivation = (args: readonly Argument[]) => string | undefined;

const DISTANCE = 'query.distance_from_camera';
const USE_TICKS_LEFT = 'query.main_hand_item_use_duration';
const USE_TICKS = 'query.main_hand_item_max_duration';
const HANDS: Readonly<Record<string, string>> = {
  'slot.weapon.mainhand': 'main_hand',
  'slot.weapon.offhand': 'off_hand',
};

const isNumber = (arg: Argument | undefined): arg is number => typeof arg === 'number';
const same =
  (molang: string): Derivation =>
  () =>
    molang;
const delta = (axis: Argument): string => `query.position_delta(${axis})`;

function isAnyOf(subject: string, args: readonly Argument[]): string | undefined {
  const names = args.filter((arg) => typeof arg === 'string' && arg !== '');
  return names.map((name) => `${subject} == '${name}'`).join(' || ') || undefined;
}

const DERIVATIONS: Readonly<Record<string, Derivation>> = {
  lod_index: (ranges) =>
    ranges
      .filter(isNumber)
      .map((range) => `(${DISTANCE} >= ${range})`)
      .join(' + ') || undefined,
  camera_distance_range_lerp: ([from, to]) => {
    if (!isNumber(from) || !isNumber(to)) return undefined;
    return from === to
      ? `${DISTANCE} >= ${to}`
      : `math.clamp(math.inverse_lerp(${from}, ${to}, ${DISTANCE}), 0, 1)`;
  },
  last_frame_time: same('query.delta_time'),
  average_frame_time: same('query.delta_time'),
  minimum_frame_time: same('query.delta_time'),
  maximum_frame_time: same('query.delta_time'),
  moon_brightness: same('math.abs(4 - query.moon_phase) / 4'),
  modified_swing_duration: same('query.base_swing_duration'),
  is_onfire: same('query.is_on_fire'),
  is_in_water_or_rain: same('query.is_in_water'),
  is_in_contact_with_water: same('query.is_in_water_or_rain'),

  // In blocks a tick, for an entity that heads along +Z.
  position_delta: ([axis]) =>
    [undefined, 'query.vertical_speed / 20', 'query.ground_speed / 20'][Number(axis)],
  movement_direction: ([axis]) => {
    const squares = [0, 1, 2].map((each) => `${delta(each)} * ${delta(each)}`);
    return isNumber(axis) ? `${delta(axis)} / math.sqrt(${squares.join(' + ')})` : undefined;
  },

  is_name_any: (names) => isAnyOf('query.get_name', names),
  is_owner_identifier_any: (ids) => isAnyOf('query.owner_identifier', ids),
  is_item_equipped: ([hand]) => (hand && `query.get_equipped_item_name('${hand}') != ''`) || undefined,
  // The older query gives an item's name without its namespace.
  is_item_name_any: ([slot, ...items]) => {
    if (!Object.hasOwn(HANDS, slot)) return undefined;
    const names = items.map((item) => (isNumber(item) ? item : item.slice(item.indexOf(':') + 1)));
    return isAnyOf(`query.get_equipped_item_name('${HANDS[slot]}')`, names);
  },
  item_max_use_duration: same(`${USE_TICKS} / 20`),
  item_in_use_duration: same(
    `${USE_TICKS_LEFT} > 0 ? math.max(${USE_TICKS} - ${USE_TICKS_LEFT}, 0) / 20 : 0`,
  ),
  item_remaining_use_duration: ([hand, whole]) => {
    if (hand === 'off_hand' || hand === 1) return undefined;
    return isNumber(whole) ? `${USE_TICKS_LEFT} / ${USE_TICKS} * ${whole}` : `${USE_TICKS_LEFT} / 20`;
  },
};

const BY_NAME = new Map(Object.entries(DERIVATIONS).map(([name, derive]) => [`query.${name}`, derive]));

/** Molang for a query, by its canonical name, if it follows from other inputs. */
export function derivedValue(name: string): string | undefined {
  const derive = BY_NAME.get(bareName(name));
  const form = derive && queryFormOf(name);
  return form && derive(form.args);
}
