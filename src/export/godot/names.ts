/** Godot refuses a few characters in each kind of name, since its paths use them. */

const replacing = (refused: RegExp) => (name: string) => name.replace(refused, '_') || '_';

export const boneName = replacing(/[:/\p{Cc}]/gu);
export const nodeName = replacing(/[.:@/"%\p{Cc}]/gu);
export const animationName = (clip: string): string => replacing(/[:,[\p{Cc}]/gu)(clip.replaceAll('/', '.'));
