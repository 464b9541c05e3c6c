/** What a change of 1 amounts to beside a turn of one degree, for a position, a rotation and a scale. */
export const PROMINENCE = [4, 1, 50];
