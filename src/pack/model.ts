import type { Diagnostic } from '../diagnostics/diagnostic.js';

/** An engine version as `major * 1e6 + minor * 1e3 + patch`, so that versions compare as numbers. */
export type Version = number;

/** Whose rules Molang and keys follow: the game's, or those of Java mods, as GeckoLib sets them. */
export type Dialect = 'game' | 'mod';

export interface SourceFile {
  /** The path as diagnostics show it. */
  readonly name: string;
  /** Selects the Molang rules: the greater of the manifest's `min_engine_version` and `format_version`. */
  readonly molangVersion: Version;
  readonly dialect: Dialect;
  /** The decoded text. */
  readonly text: string;
  /** The same as UTF-8, where the reader holds it so. */
  readonly bytes?: Buffer;
}

/** A value's position in a JSON file. It is cheap to make; `locate` finds line and column on demand. */
export interface Place {
  readonly file: SourceFile;
  /** Absent for the document itself. */
  readonly parent?: Place;
  readonly key?: string | number;
  /** Where the value starts in the file's UTF-8 bytes, when that is already known. */
  readonly offset?: number;
}

export interface Expression {
  readonly text: string;
  readonly place: Place;
  /** In a channel, it stands for minus its result: the file's axis runs against ours. */
  readonly isNegated?: boolean;
  /** Where it starts in the string at `place`, if it is only a part of that. */
  readonly start?: number;
}

/** Numbers, booleans and strings that hold a plain number arrive as numbers. */
export type Molang = number | Expression;

/** Strings run in order. One `{ }` block may be spread over several of them. */
export type Script = readonly Expression[];

export type Vector3 = readonly [number, number, number];
export type MolangVector = readonly [Molang, Molang, Molang];
export type ChannelKind = 'position' | 'rotation' | 'scale';
export type LoopMode = boolean | 'hold_on_last_frame';

export type EasingFamily =
  'quad' | 'cubic' | 'quart' | 'quint' | 'sine' | 'expo' | 'circ' | 'back' | 'elastic' | 'bounce';

/**
 * The curve from a key to the next one. GeckoLib writes an easing on the key that it leads to;
 * the reader moves it to the key that it leaves.
 */
export type Curve =
  | { readonly kind: 'linear' | 'catmullrom' }
  /** Holds the left value. GeckoLib's form climbs in `steps` stairs; `lerp_mode: "step"` is 1 stair. */
  | { readonly kind: 'step'; readonly steps: number }
  /** GeckoLib's curve of that name. `argument` is the first of its `easingArgs`. */
  | {
      readonly kind: 'ease';
      readonly family: EasingFamily;
      readonly side: 'in' | 'out' | 'in_out';
      readonly argument?: number;
    }
  /** A Catmull-Rom spline that leans on the `post` of the key at the index `before`, and the `pre` of that at `after`. */
  | { readonly kind: 'spline'; readonly before: number; readonly after: number }
  | { readonly kind: 'bezier'; readonly leaving: BezierHandle; readonly arriving: BezierHandle }
  /** For a rotation: the shortest turn between the orientations that the keys give, added to `rest`. */
  | { readonly kind: 'slerp'; readonly rest: Vector3 };

/** For each axis, a handle's offset from its key. `share` is the part of the segment's time, from 0 to 1. */
export interface BezierHandle {
  readonly share: Vector3;
  readonly value: Vector3;
}

export interface Keyframe {
  readonly time: number;
  /** The same array as `post` where the key has one value. A missing side is already filled in. */
  readonly pre: MolangVector;
  readonly post: MolangVector;
  readonly curve: Curve;
}

export type Channel = { readonly place: Place } & (
  | { readonly form: 'value'; readonly value: MolangVector }
  /** At least one key, sorted by time, no two at one time. */
  | {
      readonly form: 'keys';
      readonly keys: readonly Keyframe[];
      /** As in Blockbench, a key's `pre` shows for a moment on either side of its time. */
      readonly snapsToKeys?: boolean;
    }
  /** Rotation as a list of one-axis objects, added in order. */
  | {
      readonly form: 'terms';
      readonly terms: readonly { readonly axis: 0 | 1 | 2; readonly value: Molang }[];
    }
);

/** Constant neutral channels are kept here; playback drops them. */
export interface BoneAnimation {
  readonly name: string;
  readonly place: Place;
  /** `relative_to: { rotation: "entity" }`. */
  readonly relativeToEntity: boolean;
  /** With that, the bone still inherits scale, as in Blockbench. */
  readonly inheritsScale?: boolean;
  readonly position?: Channel;
  readonly rotation?: Channel;
  readonly scale?: Channel;
}

export interface Effect {
  readonly type: 'sound' | 'particle';
  readonly name: string;
  readonly locator?: string;
}

export type TimedEvent = { readonly time: number } & (
  | Effect
  /** `name` is the entry's text. `script` is empty for a command (`/say`) or an entity event (`@s x`). */
  | { readonly type: 'timeline'; readonly name: string; readonly script: Script }
);

export interface Animation {
  readonly kind: 'animation';
  readonly id: string;
  readonly place: Place;
  readonly loop: LoopMode;
  /** `animation_length`, else the latest key or event, else 0. */
  readonly length: number;
  readonly overridePrevious: boolean;
  readonly timeUpdate?: Molang;
  readonly blendWeight?: Molang;
  readonly startDelay?: Molang;
  readonly loopDelay?: Molang;
  readonly bones: readonly BoneAnimation[];
  /** Sorted by time. */
  readonly events: readonly TimedEvent[];
}

/** One short name in `scripts.animate` or in a state's `animations`. */
export interface PlayEntry {
  readonly name: string;
  readonly weight: Molang;
  readonly place: Place;
}

/** Sorted `[x, y]` points, joined by straight lines and clamped at the ends. */
export type Polyline = readonly (readonly [number, number])[];

export interface Transition {
  /** An index into the controller's states. The reader drops, with a warning, those that lead nowhere. */
  readonly target: number;
  readonly condition: Molang;
  readonly place: Place;
}

export interface StateVariable {
  /** In lower case, without `variable.`. */
  readonly name: string;
  readonly input: Molang;
  readonly remap?: Polyline;
}

export interface State {
  readonly name: string;
  readonly place: Place;
  readonly entries: readonly PlayEntry[];
  readonly transitions: readonly Transition[];
  readonly variables: readonly StateVariable[];
  /** Molang only: commands and entity events are left out. */
  readonly onEntry: Script;
  readonly onExit: Script;
  readonly effects: readonly Effect[];
  /** This state's weight over the seconds after it is left. A plain time `t` is `[[0, 1], [t, 0]]`. */
  readonly fade?: Polyline;
  readonly fadeByShortestPath: boolean;
}

export interface Controller {
  readonly kind: 'controller';
  readonly id: string;
  readonly place: Place;
  /** At least one. */
  readonly states: readonly State[];
  readonly initialState: number;
}

export type FaceName = 'north' | 'east' | 'south' | 'west' | 'up' | 'down';

/** What a face is drawn with in a format that chooses for each face, in place of what the entity draws. */
export interface FaceMaterial {
  /** A path, as in `Entity.textures`; empty for none. */
  readonly texture: string;
  /** The name of one of the game's materials. */
  readonly material: string;
  /** Whether the texture repeats beyond its edges. */
  readonly tiled: boolean;
}

export interface FaceUv {
  readonly uv: readonly [number, number];
  /** Absent means the face's own size. */
  readonly size?: readonly [number, number];
  /** 0, 90, 180 or 270, clockwise. */
  readonly rotation: number;
  readonly material?: FaceMaterial;
}

export interface Cube {
  readonly origin: Vector3;
  readonly size: Vector3;
  readonly rotation: Vector3;
  /** The cube's centre where the file gives none. */
  readonly pivot: Vector3;
  /** The cube's own, else its bone's. */
  readonly inflate: number;
  readonly mirror: boolean;
  readonly uv:
    | { readonly form: 'box'; readonly offset: readonly [number, number] }
    | { readonly form: 'faces'; readonly faces: Readonly<Partial<Record<FaceName, FaceUv>>> };
}

export interface PolyMesh {
  readonly normalizedUvs: boolean;
  readonly positions: readonly Vector3[];
  readonly normals: readonly Vector3[];
  readonly uvs: readonly (readonly [number, number])[];
  /** Corners as checked `[position, normal, uv]` indices; `tri_list` and `quad_list` are expanded. */
  readonly polygons: readonly (readonly Vector3[])[];
  /** For each polygon. */
  readonly materials?: readonly (FaceMaterial | undefined)[];
}

export interface TextureMesh {
  /** A short texture name of the entity, in lower case. */
  readonly texture: string;
  readonly position: Vector3;
  readonly localPivot: Vector3;
  readonly rotation: Vector3;
  readonly scale: Vector3;
  readonly material?: FaceMaterial;
}

export interface Locator {
  readonly name: string;
  /** In model coordinates, like a pivot. */
  readonly offset: Vector3;
  readonly rotation: Vector3;
  readonly ignoreInheritedScale?: boolean;
}

export interface Bone {
  readonly name: string;
  /** The index of an earlier bone, or -1. */
  readonly parent: number;
  readonly pivot: Vector3;
  readonly rotation: Vector3;
  /** Turns the bone's own cubes about its pivot. */
  readonly bindPoseRotation: Vector3;
  readonly neverRender: boolean;
  readonly binding?: Expression;
  readonly cubes: readonly Cube[];
  readonly polyMesh?: PolyMesh;
  readonly textureMeshes: readonly TextureMesh[];
  readonly locators: readonly Locator[];
}

/** Inheritance is resolved, repeated names are merged, and parents come before their children. */
export function hasShape(bone: Bone): boolean {
  return !bone.neverRender && (bone.cubes.length > 0 || bone.textureMeshes.length > 0 || !!bone.polyMesh);
}

export interface Geometry {
  readonly id: string;
  readonly place: Place;
  /** Absent where the file declares none. */
  readonly textureSize?: readonly [number, number];
  readonly bones: readonly Bone[];
}

/** Applies to the bones that `pattern` matches, ignoring case; `*` may stand anywhere. Later rules win. */
export interface BoneRule {
  readonly pattern: string;
  readonly value: Molang;
}

export type ColorName = 'color' | 'overlayColor' | 'hurtColor' | 'fireColor';

export interface RenderController {
  readonly id: string;
  readonly place: Place;
  /** Geometry, texture and material arrays together, by lower-case full name (`array.skins`). */
  readonly arrays: ReadonlyMap<string, readonly Molang[]>;
  readonly geometry?: Molang;
  readonly textures: readonly Molang[];
  readonly materials: readonly BoneRule[];
  readonly partVisibility: readonly BoneRule[];
  /** Red, green, blue and alpha; a component that the file leaves out is `undefined`. */
  readonly colors: Readonly<Partial<Record<ColorName, readonly (Molang | undefined)[]>>>;
  readonly uvOffset?: readonly [Molang, Molang];
  readonly uvScale?: readonly [Molang, Molang];
}

/** An animation or controller under the short name that the entity gives it, spelled as there. */
export interface Playable {
  readonly name: string;
  readonly definition: Animation | Controller;
}

/** An image that a project holds, or else the paths in its input at which it may lie. */
export interface OwnTexture {
  readonly base64?: string;
  readonly files: readonly string[];
  /** For a strip of frames, the one to show. */
  readonly frame?: { readonly index: number; readonly width: number; readonly height: number };
}

export interface EntityProperty {
  /** Molang for the default: `'unrolled'`, `1`, or the behaviour pack's own expression. */
  readonly initial: string;
  /** The names that an enum allows. */
  readonly values?: readonly string[];
}

/** One entity or attachable with all that it refers to. Map keys are lower-case short names. */
export interface Entity {
  readonly id: string;
  readonly kind: 'entity' | 'attachable';
  readonly place: Place;
  /** Only those that were found. */
  readonly geometries: ReadonlyMap<string, Geometry>;
  /** Paths inside the pack, as written (mostly without an extension). */
  readonly textures: ReadonlyMap<string, string>;
  readonly materials: ReadonlyMap<string, string>;
  /** Only those that were found. The reader has warned of every name that does not resolve. */
  readonly playables: ReadonlyMap<string, Playable>;
  /** The 1.8 `animation_controllers` list, a namespace of its own. Empty when there is `scripts.animate`. */
  readonly legacyControllers: readonly Playable[];
  readonly animate: readonly PlayEntry[];
  readonly initialize: Script;
  readonly preAnimation: Script;
  readonly parentSetup: Script;
  /** `scripts.scale`, and `scaleX`, `scaleY`, `scaleZ`; 1 where absent. */
  readonly scale: Molang;
  readonly axisScale: MolangVector;
  /** Only those that were found. */
  readonly renderControllers: readonly {
    readonly definition: RenderController;
    readonly condition: Molang;
  }[];
  /** Resting values that the model itself gives to inputs, by canonical name. They outrank the game's. */
  readonly placeholders?: ReadonlyMap<string, Expression>;
  /** A project's images, by their paths in `textures`. */
  readonly ownTextures?: ReadonlyMap<string, OwnTexture>;
  /** From a behaviour pack, by property name. */
  readonly properties: ReadonlyMap<string, EntityProperty>;
  /** The behaviour pack's `minecraft:scale`: the base components', and that of the baby's group. */
  readonly behaviorScale: { readonly adult: number; readonly baby?: number };
  /** What the reader found wrong in the entity and in the definitions that it uses. */
  readonly diagnostics: readonly Diagnostic[];
}
