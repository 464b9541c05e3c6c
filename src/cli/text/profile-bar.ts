import type { Work } from '../../profile/report.js';
import { paint } from '../terminal.js';

export const MOLANG_BLOCK = paint.yellow('█');
export const KEYFRAME_BLOCK = paint.blue('░');

/** `most` operations fill `width` cells. Any work at all gets one. */
export function bar({ opsPerFrame, molangOpsPerFrame }: Work, most: number, width: number): string {
  if (opsPerFrame <= 0) return '';
  const cells = Math.max(1, Math.round((width * opsPerFrame) / most));
  const molang = Math.round((cells * molangOpsPerFrame) / opsPerFrame);
  return MOLANG_BLOCK.repeat(molang) + KEYFRAME_BLOCK.repeat(cells - molang);
}
