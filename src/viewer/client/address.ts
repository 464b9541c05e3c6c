/** The selection, as the URL's hash holds it. With a `time` the clip is paused there. */
export interface Address {
  readonly entity?: string;
  /** The entity plays live, in place of a clip. */
  readonly mode?: 'live';
  readonly clip?: string;
  readonly bone?: string;
  readonly time?: number;
}

export function parseAddress(hash: string): Address {
  const fields = new URLSearchParams(hash.replace(/^#/, ''));
  const time = Number.parseFloat(fields.get('time') ?? '');
  return {
    entity: fields.get('entity') ?? undefined,
    mode: fields.get('mode') === 'live' ? 'live' : undefined,
    clip: fields.get('clip') ?? undefined,
    bone: fields.get('bone') ?? undefined,
    time: Number.isFinite(time) ? time : undefined,
  };
}

export function formatAddress({ entity, mode, clip, bone, time }: Address): string {
  const fields = new URLSearchParams();
  for (const [name, value] of Object.entries({ entity, mode, clip, bone, time })) {
    if (value === undefined) continue;
    fields.set(name, typeof value === 'number' ? String(Number(value.toFixed(4))) : value);
  }
  // Both are legal in a hash, and nearly every name has one.
  return `#${fields.toString().replaceAll('%3A', ':').replaceAll('%2F', '/')}`;
}
