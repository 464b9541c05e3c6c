/** Godot refuses a few characters in each kind of name, since its paths use them. */

const replacing = (refused: RegExp) => (name: string) => name.replace(refused, '_') || '_';

export const boneName = replacing(/[:/\p{Cc}]/gu);
export const nodeName = replacing(/[.:@/"%\p{Cc}]/gu);
export const animationName = (clip: string): string => replacing(/[:,[\p{Cc}]/gu)(clip.replaceAll('/', '.'));
/** A state machine in a blend tree, or a state in a machine. */
export const treeNodeName = replacing(/[/\p{Cc}]/gu);
/** An input of the selector. */
export const inputName = replacing(/\./g);
