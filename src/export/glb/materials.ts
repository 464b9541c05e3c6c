import {
  TextureInfo,
  type Document,
  type Material as GltfMaterial,
  type Texture,
} from '@gltf-transform/core';
import { encodePng, type Image } from '../material/image.js';
import { PLAIN_GREY, type Material } from '../material/library.js';

/** glTF cannot add light, so such a material is blended, and says in `extras` what it would rather be. */
const ALPHA_MODES = { opaque: 'OPAQUE', cutout: 'MASK', blend: 'BLEND', add: 'BLEND' } as const;

export function addMaterial(document: Document, material: Material): GltfMaterial {
  const { name, color, glow, mode } = material;
  const result = document
    .createMaterial(name)
    .setMetallicFactor(0)
    .setRoughnessFactor(1)
    .setAlphaMode(ALPHA_MODES[mode])
    .setDoubleSided(material.doubleSided)
    .setExtras({ material: material.original, ...(mode === 'add' && { additive: true }) });
  const texture = (label: string, image: Image): Texture =>
    document.createTexture(label).setMimeType('image/png').setImage(encodePng(image));

  if (color) {
    result.setBaseColorTexture(texture(name, color));
    keepTexelsSharp(result.getBaseColorTextureInfo()!, material);
  } else {
    const linear = PLAIN_GREY ** 2.2;
    result.setBaseColorFactor([linear, linear, linear, 1]);
  }
  // What adds its own light is not lit as well.
  if (mode === 'add') result.setBaseColorFactor([0, 0, 0, 1]);
  if (glow) {
    result.setEmissiveFactor([1, 1, 1]).setEmissiveTexture(texture(`${name}.glow`, glow));
    keepTexelsSharp(result.getEmissiveTextureInfo()!, material);
  }
  return result;
}

function keepTexelsSharp(sampler: TextureInfo, { tiled }: Material): void {
  const wrap = tiled ? TextureInfo.WrapMode.REPEAT : TextureInfo.WrapMode.CLAMP_TO_EDGE;
  sampler
    .setMagFilter(TextureInfo.MagFilter.NEAREST)
    .setMinFilter(TextureInfo.MinFilter.NEAREST)
    .setWrapS(wrap)
    .setWrapT(wrap);
}
