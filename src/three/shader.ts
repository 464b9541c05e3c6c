/** Teaches three.js's own materials to skin and paint each instance from two textures of numbers. */
import { ShaderChunk, type Material, type Texture } from 'three';

/**
 * Where things are in an instance's record, in numbers: its placement as a matrix, the index of its first bone
 * matrix, its colour, its overlay, its UVs' offset and scale, and then 0 or 1 for each bone.
 */
export const RECORD = { placement: 0, firstMatrix: 16, color: 20, overlay: 24, uv: 28, visible: 32 } as const;

export interface ShaderInputs {
  readonly boneMatrices: Texture;
  readonly instanceRecords: Texture;
  readonly recordTexels: number;
  readonly dyeMask?: Texture;
}

const texelOf = (field: keyof typeof RECORD): string => `record + ${RECORD[field] / 4}`;

const VARYINGS = /* glsl */ `
flat varying vec4 vDrawColor;
flat varying vec4 vDrawOverlay;
`;

const VERTEX_DECLARATIONS = /* glsl */ `
uniform highp sampler2D boneMatrices;
uniform highp sampler2D instanceRecords;
uniform int recordTexels;
attribute float bone;

vec4 texelAt( highp sampler2D numbers, int index ) {
  int width = textureSize( numbers, 0 ).x;
  return texelFetch( numbers, ivec2( index % width, index / width ), 0 );
}

mat4 matrixAt( highp sampler2D numbers, int index ) {
  return mat4( texelAt( numbers, index ), texelAt( numbers, index + 1 ), texelAt( numbers, index + 2 ), texelAt( numbers, index + 3 ) );
}
`;

const READ_RECORD = /* glsl */ `
int record = gl_InstanceID * recordTexels;
int boneIndex = int( bone );
int firstMatrix = int( texelAt( instanceRecords, ${texelOf('firstMatrix')} ).x );
mat4 posed = matrixAt( instanceRecords, ${texelOf('placement')} ) * matrixAt( boneMatrices, 4 * ( firstMatrix + boneIndex ) );
float shown = texelAt( instanceRecords, ${texelOf('visible')} + boneIndex / 4 )[ boneIndex % 4 ];
vDrawColor = texelAt( instanceRecords, ${texelOf('color')} );
vDrawOverlay = texelAt( instanceRecords, ${texelOf('overlay')} );
vec4 uvMove = texelAt( instanceRecords, ${texelOf('uv')} );
#ifdef USE_MAP
  vMapUv = uvMove.xy + vMapUv * uvMove.zw;
#endif
#ifdef USE_EMISSIVEMAP
  vEmissiveMapUv = uvMove.xy + vEmissiveMapUv * uvMove.zw;
#endif
`;

/** The cofactors turn a normal rightly under any scale, also one of 0 that flattens a cube. */
const SKIN_NORMAL = /* glsl */ `
objectNormal = mat3( cross( posed[ 1 ].xyz, posed[ 2 ].xyz ), cross( posed[ 2 ].xyz, posed[ 0 ].xyz ), cross( posed[ 0 ].xyz, posed[ 1 ].xyz ) ) * objectNormal;
`;

/** A hidden bone's triangles shrink to a point. */
const SKIN_POSITION = 'transformed = shown * ( posed * vec4( transformed, 1.0 ) ).xyz;';

/** The game paints in sRGB. */
const PAINT_DIFFUSE = /* glsl */ `
vec3 dyed = vDrawColor.rgb;
#ifdef USE_DYE_MASK
  dyed = mix( vec3( 1.0 ), dyed, texture2D( dyeMask, vMapUv ).r );
#endif
diffuseColor.rgb = pow( mix( pow( diffuseColor.rgb, vec3( 1.0 / 2.2 ) ) * dyed, vDrawOverlay.rgb, vDrawOverlay.a ), vec3( 2.2 ) );
diffuseColor.a *= vDrawColor.a;
`;

const PAINT_GLOW = 'totalEmissiveRadiance *= pow( dyed * ( 1.0 - vDrawOverlay.a ), vec3( 2.2 ) );';

/** Changes `material`, which may be one for shadows, to draw a batch's instances. */
export function instanced<Kind extends Material>(material: Kind, inputs: ShaderInputs): Kind {
  const mask = inputs.dyeMask ? '#define USE_DYE_MASK\nuniform sampler2D dyeMask;' : '';
  material.customProgramCacheKey = () => `bonebake ${mask}`;
  material.onBeforeCompile = (shader) => {
    for (const [name, value] of Object.entries(inputs)) shader.uniforms[name] = { value };
    shader.vertexShader = extended(shader.vertexShader, {
      common: VARYINGS + VERTEX_DECLARATIONS,
      uv_vertex: READ_RECORD,
      skinnormal_vertex: SKIN_NORMAL,
      skinning_vertex: SKIN_POSITION,
    });
    shader.fragmentShader = extended(shader.fragmentShader, {
      common: VARYINGS + mask,
      map_fragment: PAINT_DIFFUSE,
      emissivemap_fragment: PAINT_GLOW,
    });
  };
  return material;
}

/** Adds code after the named chunks. */
function extended(source: string, additions: Partial<Record<keyof typeof ShaderChunk, string>>): string {
  return source.replace(/#include <(\w+)>/g, (line, chunk: keyof typeof ShaderChunk) => {
    // With antialiasing, a pixel on a face's edge would otherwise take its colour from the next face in the atlas.
    if (chunk.startsWith('uv_pars_'))
      return ShaderChunk[chunk].replace(/(centroid )?varying/g, 'centroid varying');
    return `${line}\n${additions[chunk] ?? ''}`;
  });
}
