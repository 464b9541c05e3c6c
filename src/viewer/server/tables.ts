/** The page reads caches only, so a folder that was baked without them has its other formats converted. */
import { writeCache } from '../../export/cache.js';
import type { BakedEntity, Bone, Clip, Pose } from '../../runtime/tables.js';

type Identity = Pick<BakedEntity, 'id' | 'kind'>;

interface JsonPose {
  geometry: string;
  tracks: Record<string, Partial<Record<'position' | 'rotation' | 'scale' | 'visible', number[]>>>;
}

interface JsonEntity {
  skeletons: Record<string, Bone[]>;
  clips: (Omit<Clip, 'scale' | 'poses'> & { scale: number[]; poses: JsonPose[] })[];
}

interface GlbJson {
  animations?: {
    name: string;
    extras: Pick<Clip, 'duration' | 'loop' | 'events' | 'inputs' | 'seamless' | 'reached'>;
  }[];
}

/** A glb does not say at what rate it was baked. */
const GLB_FPS = 30;
const GLB_JSON_LENGTH_AT = 12;
const GLB_JSON_AT = 20;

export function cacheFromJson({ id, kind }: Identity, file: Buffer): Uint8Array {
  const json = JSON.parse(file.toString()) as JsonEntity;
  const skeletons = new Map(Object.entries(json.skeletons));
  const clips = json.clips.map((clip) => ({
    ...clip,
    scale: Float32Array.from(clip.scale),
    poses: clip.poses.map((pose) => poseOf(pose, skeletons.get(pose.geometry)!)),
  }));
  return writeCache({ id, kind, skeletons, clips });
}

/** What is drawn is the glb's business, so the draws are left out. */
function poseOf({ geometry, tracks }: JsonPose, bones: readonly Bone[]): Pose {
  const floats = (values?: number[]) => values && Float32Array.from(values);
  return {
    geometry,
    draws: [{ controller: '', textures: [], materials: [] }],
    tracks: bones.flatMap(({ name }, bone) => {
      if (!Object.hasOwn(tracks, name)) return [];
      const { position, rotation, scale, visible } = tracks[name];
      const flags = visible && Uint8Array.from(visible);
      return [
        {
          bone,
          position: floats(position),
          rotation: floats(rotation),
          scale: floats(scale),
          visible: flags,
        },
      ];
    }),
  };
}

/** The clips' facts from the animations' `extras`, without bones. */
export function cacheFromGlb({ id, kind }: Identity, file: Buffer): Uint8Array {
  const text = file.toString('utf8', GLB_JSON_AT, GLB_JSON_AT + file.readUInt32LE(GLB_JSON_LENGTH_AT));
  const { animations = [] } = JSON.parse(text) as GlbJson;
  const clips = animations.map(({ name, extras }): Clip => ({
    ...extras,
    name,
    frameCount: Math.ceil(extras.duration * GLB_FPS - 1e-6) + 1,
    timing: 'given',
    warmup: 0,
    scale: Float32Array.of(1, 1, 1),
    poses: [],
  }));
  return writeCache({ id, kind, skeletons: new Map(), clips });
}
