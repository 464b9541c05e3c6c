/** The colours of the game's dyes, in sRGB. */
export const DYES = {
  white: '#f0f0f0',
  orange: '#f9801d',
  magenta: '#c74ebd',
  light_blue: '#3ab3da',
  yellow: '#fed83d',
  lime: '#80c71f',
  pink: '#f38baa',
  gray: '#474f52',
  light_gray: '#9d9d97',
  cyan: '#169c9c',
  purple: '#8932b8',
  blue: '#3c44aa',
  brown: '#835432',
  green: '#5e7c16',
  red: '#b02e26',
  black: '#1d1d21',
} as const;

export type Dye = keyof typeof DYES | `#${string}`;

export const HEX_COLOR = /^#[0-9a-fA-F]{6}$/;

/** Red, green, blue and alpha, from 0 to 1. */
export type Color = readonly [r: number, g: number, b: number, a: number];

export function colorOf(dye: Dye): Color {
  const hex = Object.hasOwn(DYES, dye) ? DYES[dye as keyof typeof DYES] : dye;
  const channel = (at: number): number => parseInt(hex.slice(at, at + 2), 16) / 255;
  return [channel(1), channel(3), channel(5), 1];
}
