/** The brushes of each texture, by bone. Ramps run from dark to light. */
import { cutOut, noise, picture, shaded, tone, withFace } from './brushes.js';

const EYES = { '#': '#2b1f33', o: '#ffffff', '*': '#f79a96' };
const LEAF = ['#2f6b3a', '#448a3f', '#63ab47', '#86c653', '#aedd6b'];
const BARK = ['#4a2f27', '#64402f', '#7f563a', '#9a6f49'];
const CREAM = ['#cfae88', '#e6cba4', '#f5e2c0', '#fdf0d6'];
const RED = ['#8f2438', '#b82f3a', '#d8433b', '#ec6045'];
const TEAL = ['#1d626e', '#24858a', '#2fa7a0', '#5ccbb4'];
const FIRE = { r: '#f2542d', o: '#ff9a2e', y: '#ffd84d', w: '#fff7c9' };

const SPOTS = [
  [-4, 14.5, -8, 1.9],
  [3.5, 16.5, -7, 2.1],
  [8, 14, -4, 1.7],
  [7, 17, 3, 2.1],
  [-7, 17, -3, 2.1],
  [-8, 14, 4, 1.7],
  [-2, 19.5, -3, 1.8],
  [3, 19.5, 2, 1.8],
  [-3.5, 17.5, 6, 2.1],
  [3, 14, 8, 1.8],
];

function capBrush(texel) {
  const { x, y, z } = texel;
  if (texel.face === 'down') return CREAM[Math.floor((Math.atan2(x, z) + Math.PI) * (12 / Math.PI)) % 2];
  const spotted = SPOTS.some(([sx, sy, sz, radius]) => Math.hypot(x - sx, y - sy, z - sz) < radius);
  return spotted ? CREAM[3] : tone(RED, 0.25 + (y - 12.5) / 11, texel, 0.14);
}

const capling = {
  body: withFace(['', '', '', ' o#  o#', ' ##  ##', '*      *', '   ##'], EYES, (texel) =>
    tone(CREAM, texel.y > 12 || texel.y < 4.5 ? 0.35 : 0.78, texel, 0.12),
  ),
  eyelids: cutOut([' ..  ..', ' ##  ##'], { ...EYES, '.': CREAM[3] }),
  'scarf|scarfEnd': (texel) =>
    texel.y < 3 ? FIRE.y : TEAL[1 + (Math.floor(texel.x + texel.y + texel.z + 32) % 3 ? 1 : 0)],
  cap: capBrush,
  sprout: cutOut(['     44', '33  432', '232 32', ' 121', '   1'], LEAF),
  '.*Arm': shaded(CREAM, 0.1),
  '.*Leg': [shaded(CREAM), (texel) => (texel.y < 1 ? BARK[1] : BARK[3])],
};

function mossback({ cover, crown, blossom }) {
  const hide = ['#7d8f4e', '#9bad5e', '#b9c772', '#d3dc8e'];
  const skin = shaded(hide, 0.15);
  const plates = (texel) => {
    const along = (texel.face === 'front' || texel.face === 'back' ? texel.x : texel.z) + 32.5;
    return Math.floor(along) % 5 === 0 ? BARK[0] : tone(BARK, 0.4 + (texel.y - 7) / 8, texel, 0.15);
  };
  const overgrown = (texel) => {
    const edge = 10.6 - 2.2 * noise({ ...texel, y: 0 }, 2);
    return texel.y > edge ? tone(cover, 0.3 + (texel.y - 9) / 10, texel) : plates(texel);
  };
  const rim = (texel) => {
    const seam = Math.floor((Math.abs(texel.x) > 8 ? texel.z : texel.x) + 32) % 4 === 0;
    return seam ? BARK[2] : tone(['#b07f4a', '#c99a58', '#deb56c'], texel.y > 6 ? 0.7 : 0.3, texel, 0.1);
  };
  const leaves = shaded(crown, 0.4);
  return {
    shell: [shaded(CREAM), rim, overgrown, overgrown],
    head: withFace(['', '', ' o#  o#', ' ##  ##', '*      *'], EYES, skin),
    eyelids: cutOut([' ..  ..', ' ##  ##'], { ...EYES, '.': hide[2] }),
    jaw: (texel) => (texel.face === 'up' ? '#d9707a' : tone(CREAM, 0.45, texel, 0.1)),
    'neck|tail': skin,
    '.*Leg': (texel) =>
      texel.face === 'front' && texel.y < 1 && texel.column % 3 === 0 ? CREAM[3] : skin(texel),
    trunk: shaded(BARK, 0.4),
    crown: (texel) => (noise(texel) > 0.93 ? blossom : leaves(texel)),
    toadstool: [shaded(CREAM), (texel) => ((texel.column + texel.row * 2) % 4 === 1 ? CREAM[3] : RED[2])],
    flowers: cutOut([' w', 'wyw y', ' 2  2', ' 12 1'], { ...LEAF, ...FIRE }),
  };
}

const SCALES = ['#28618f', '#2f80a6', '#3a9fb5', '#5cc0c4'];
const EMBER = ['#b8372f', '#dd5233', '#f2763a', '#ffa548'];
const hideOfScales = shaded(SCALES, 0.14);
const spikes = cutOut([' 3  3  3', '221221221'], EMBER);

function bellied(texel) {
  const under = texel.face === 'down' || (texel.face === 'front' && Math.abs(texel.x) < 2);
  return under ? CREAM[1 + (texel.row % 2)] : hideOfScales(texel);
}

/** Rows run from the leading edge back, and columns from the shoulder out. */
const WING = [
  '33333233333322',
  '2333212333221',
  '222221122221',
  '22222121221',
  '11221122 1',
  '1 11 121',
  '     11',
];
const TAIL_FIN = ['  111', ' 21112', '3221223', '3322233', '33 2 33', '3  3  3'];
const membrane = ({ x, z }) => picture(WING, EMBER, Math.floor(Math.abs(x) - 3), Math.floor(z + 1.1));

const emberling = {
  'body|tail': [bellied, spikes],
  'neck|tailMiddle': bellied,
  tailTip: [bellied, ({ x, z }) => picture(TAIL_FIN, EMBER, Math.floor(x + 3.5), Math.floor(z - 15))],
  head: [
    withFace(['', '', ' o#  o#', ' ##  ##', '*      *'], EYES, hideOfScales),
    withFace(['0  0'], SCALES, (texel) => (texel.face === 'down' ? RED[1] : SCALES[3])),
  ],
  eyelids: cutOut([' ..  ..', ' ##  ##'], { ...EYES, '.': SCALES[2] }),
  jaw: (texel) => (texel.face === 'up' ? RED[2] : CREAM[2]),
  '.*Horn': (texel) => tone(CREAM, (texel.y - 15.5) / 5, texel, 0),
  '.*Ear': ({ x, row }) =>
    picture(['  33', '2332', '122', '1223', '11'], EMBER, Math.floor(Math.abs(x) - 4), row),
  '.*Wing(Tip)?': [hideOfScales, membrane],
  '.*Leg': (texel) =>
    texel.face === 'front' && texel.y < 1 && texel.column !== 1 ? CREAM[3] : hideOfScales(texel),
  flame: cutOut(['  r', '  or', ' roo', 'royor', 'oywyo', 'oywyo', ' oyo'], FIRE),
};

const VIOLET = ['#5d4fc0', '#7665dc', '#8f7bea', '#ab97f5', '#c9b8fc'];
const AQUA = ['#57b9dd', '#6fd8e2', '#8ff0e6', '#d2fff4'];

function bellBrush(texel) {
  if (texel.y > 21 && noise(texel) > 0.93) return AQUA[3];
  return tone(VIOLET, 0.3 + (texel.y - 16) / 14, texel, 0.1);
}

const glimmer = {
  bell: [withFace(['', '', '', '  o#    o#', '  ##    ##', ' **  ##  **'], EYES, bellBrush), bellBrush],
  eyelids: cutOut(['  ..    ..', '  ##    ##'], { ...EYES, '.': VIOLET[2] }),
  frill: (texel) => {
    if (texel.face === 'down') return undefined;
    if (texel.face === 'up') return '#f9b4dc';
    return picture(['aaa', 'bab', ' b '], { a: '#f9b4dc', b: '#e88ccb' }, (texel.column + 1) % 3, texel.row);
  },
  stalk: shaded(VIOLET),
  lamp: ({ column, row }) => (column === 1 || row === 1 ? FIRE.w : FIRE.y),
  '.*(Arm|Middle|Tip)': (texel) => tone([...VIOLET.slice(1, 3), ...AQUA], (16 - texel.y) / 13, texel, 0.06),
};

const BRASS = ['#6b4526', '#96662f', '#c4923f'];

const lantern = {
  pole: (texel) => (texel.z > -3 && texel.z < 0 ? TEAL[2] : tone(BARK, 0.6, texel)),
  lantern: [
    cutOut([' 1', '2 2', ' 1'], BRASS),
    shaded(BRASS),
    (texel) =>
      texel.side
        ? picture(
            ['12221', 'oyyyo', 'oywyo', 'oywyo', '01110'],
            { ...BRASS, ...FIRE },
            texel.column,
            texel.row,
          )
        : BRASS[1],
  ],
};

/** By texture name: the model to paint, and its brushes. */
export const SKINS = {
  capling: ['capling', capling],
  emberling: ['emberling', emberling],
  glimmer: ['glimmer', glimmer],
  lantern: ['lantern', lantern],
  mossback_spring: [
    'mossback',
    mossback({ cover: LEAF, crown: ['#c9628f', '#e684ab', '#f7a8c4', '#fdc9da'], blossom: '#fff4f6' }),
  ],
  mossback_autumn: [
    'mossback',
    mossback({
      cover: ['#6b6a2c', '#8c8432', '#ada03d', '#cbb950'],
      crown: ['#a8362a', '#d1552b', '#ec8030', '#f7ab3e'],
      blossom: FIRE.y,
    }),
  ],
  mossback_winter: [
    'mossback',
    mossback({
      cover: ['#a9c0dd', '#cddff0', '#e9f3fb', '#ffffff'],
      crown: ['#24584f', '#357562', '#cddff0', '#f6fbff'],
      blossom: RED[2],
    }),
  ],
};
