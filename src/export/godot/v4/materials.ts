import { remembered } from '../../../util/lists.js';
import { encodePng, type Image } from '../../material/image.js';
import { PLAIN_GREY, type Material } from '../../material/library.js';
import { construct, packedBytes, quoted, type SceneText } from '../text.js';

// Values of BaseMaterial3D's enums.
const TRANSPARENCY = { opaque: undefined, blend: 1, add: 1, cutout: 2 } as const;
const BLEND_ADD = 1;
const CULL_DISABLED = 2;
const UNSHADED = 0;
const FILTER_NEAREST = 0;

const LOSSLESS = 0;
const RGBA8 = 5;

/** Adds a StandardMaterial3D for each, and returns the values that refer to them. */
export function addMaterials(text: SceneText, materials: readonly Material[]): Map<Material, string> {
  const textures = new Map<Image, string>();
  const texture = (image: Image): string => remembered(textures, image, () => addTexture(text, image));

  const add = ({ name, original, mode, doubleSided, tiled, color, glow }: Material): string => {
    const emits = glow !== undefined && mode !== 'add';
    return text.resource('StandardMaterial3D', [
      ...Object.entries({
        resource_name: quoted(name),
        transparency: TRANSPARENCY[mode],
        blend_mode: mode === 'add' ? BLEND_ADD : undefined,
        cull_mode: doubleSided ? CULL_DISABLED : undefined,
        shading_mode: mode === 'add' ? UNSHADED : undefined,
        albedo_color: color ? undefined : construct('Color', [PLAIN_GREY, PLAIN_GREY, PLAIN_GREY, 1]),
        albedo_texture: color && texture(color),
        metallic_specular: 0,
        emission_enabled: emits || undefined,
        emission_texture: emits ? texture(glow) : undefined,
        texture_filter: FILTER_NEAREST,
        texture_repeat: tiled,
      }),
      ...text.syntax.metadata({ material: quoted(original) }),
    ]);
  };
  return new Map(materials.map((material) => [material, add(material)]));
}

/** The one kind of texture that can hold a PNG inside a scene. An ImageTexture would hold raw texels. */
function addTexture(text: SceneText, image: Image): string {
  const png = encodePng(image);
  const levels = 1;
  const header = Uint32Array.of(LOSSLESS, RGBA8, levels, image.width, image.height, png.length);
  return text.resource('PortableCompressedTexture2D', [
    // Without it, a game that saves the scene again would lose the image.
    ['keep_compressed_buffer', true],
    ['_data', packedBytes(Buffer.concat([new Uint8Array(header.buffer), png]))],
  ]);
}
