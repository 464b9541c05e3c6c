import type { PlayerNode, StateNode } from '../link/program.js';
import type { Entity, Place } from '../pack/model.js';
import { locate } from '../pack/place.js';
import { groupBy, sum } from '../util/lists.js';
import { channelOps, type BoneChannel } from './channels.js';
import type { Measured } from './measure.js';
import { heaviestFirst, workOf, type BreakdownNode, type PartKind } from './report.js';
import type { Site, Sites } from './sites.js';
import { plural } from './wording.js';

class Branch {
  molang = 0;
  keyframes = 0;
  private readonly children = new Map<unknown, Branch>();

  constructor(
    private readonly kind: PartKind,
    private readonly name: string,
    private readonly place: Place,
  ) {}

  child(key: unknown, kind: PartKind, name: string, place: Place): Branch {
    let child = this.children.get(key);
    if (!child) this.children.set(key, (child = new Branch(kind, name, place)));
    return child;
  }

  toPart(): BreakdownNode {
    const parts: BreakdownNode[] = [];
    for (const child of this.children.values()) {
      const part = child.toPart();
      this.molang += child.molang;
      this.keyframes += child.keyframes;
      if (part.opsPerFrame > 0) parts.push(part);
    }
    const { kind, name, molang, keyframes } = this;
    const { file, line } = locate(this.place);
    return { kind, name, file, line, ...workOf(molang, keyframes), parts: parts.sort(heaviestFirst) };
  }
}

/** A branch, and its share of a definition's work. */
type Shares = readonly (readonly [Branch, number])[];

/** Spreads a clip's counts over the tree of what played. */
export function breakDown(
  entity: Entity,
  { meter, settings, frames, counts }: Measured,
  sites: Sites,
): BreakdownNode[] {
  const root = new Branch('entity', entity.id, entity.place);
  const presence = meter.presence(settings, frames);
  const nodes = meter.simulator.program.players.flatMap((player) => [player, ...player.states]);
  const references = groupBy(nodes, ({ definition }) => definition.place);

  const branchOf = (node: PlayerNode | StateNode): Branch => {
    const { place } = node.definition;
    if ('controller' in node)
      return branchOf(node.controller).child(node, 'state', node.definition.name, place);
    return (node.parent ? branchOf(node.parent) : root).child(
      node.playable,
      node.definition.kind,
      node.name,
      place,
    );
  };
  /** Several references to one definition share its work by the frames on which they played. */
  const sharesOf = (place: Place): Shares => {
    const all = references.get(place)!;
    const present = all.filter((node) => presence.has(node));
    // A state that is left on the frame of its entry has done work without being seen.
    if (present.length === 0) return [[branchOf(all[0]), 1]];
    const total = sum(present, (node) => presence.get(node)!);
    return present.map((node) => [branchOf(node), presence.get(node)! / total]);
  };
  const memberOf = (member: Entity): Branch =>
    member === entity ? root : root.child(member, 'entity', member.id, member.place);

  const homesOf = ({ owner, trail: [section] }: Site): Shares => {
    const inSection = (branch: Branch) => branch.child(`${section.key}`, 'script', `${section.key}`, section);
    const { place } = owner.definition;
    if (owner.kind === 'entity') return [[inSection(memberOf(owner.definition)), 1]];
    if (owner.kind === 'renderController')
      return [[memberOf(owner.entity).child(place, owner.kind, owner.name, place), 1]];
    const channel = owner.kind === 'animation' ? owner.channel : undefined;
    return sharesOf(owner.kind === 'state' ? owner.state.place : place).map(([branch, share]) => [
      channel ? inChannel(branch, channel) : inSection(branch),
      share,
    ]);
  };

  for (const [place, { expression, operations }] of counts.expressions) {
    for (const [home, share] of homesOf(sites.of(place)))
      home.child(place, 'expression', expression.text, place).molang += operations * share;
  }
  for (const [place, posed] of counts.posed) {
    for (const [branch, share] of sharesOf(place)) {
      for (const channel of sites.animations.get(place)!.channels)
        inChannel(branch, channel).keyframes += channelOps(channel) * posed * share;
    }
  }
  return [...root.toPart().parts];
}

function inChannel(animation: Branch, { bone, kind, channel }: BoneChannel): Branch {
  const name = channel.form === 'keys' ? `${kind}, ${plural(channel.keys.length, 'key')}` : kind;
  return animation.child(bone, 'bone', bone.name, bone.place).child(kind, 'channel', name, channel.place);
}
