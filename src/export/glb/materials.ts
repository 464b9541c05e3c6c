import { groupBy, remembered } from '../../util/lists.js';
import { encodePng, type Image } from '../material/image.js';
import { INVISIBLE, PLAIN_GREY, type Material } from '../material/library.js';
import type { GltfDocument } from './document.js';

/** glTF cannot add light, so such a material is blended, and says in `extras` what it would rather be. */
const ALPHA_MODES = { opaque: undefined, cutout: 'MASK', blend: 'BLEND', add: 'BLEND' } as const;
const VARIANTS = 'KHR_materials_variants';
const NEAREST = 9728;
const CLAMP_TO_EDGE = 33071;
const REPEAT = 10497;

/** Adds materials to a document as they are asked for. Each material, image and sampler is written once. */
export class MaterialWriter {
  private readonly materials = new Map<Material, number>();
  private readonly images = new Map<Image, number>();
  private readonly samplers = new Map<number, number>();

  constructor(private readonly document: GltfDocument) {}

  indexOf(material: Material): number {
    return remembered(this.materials, material, () =>
      this.document.add('materials', this.describe(material)),
    );
  }

  declareVariants(coats: readonly string[]): void {
    if (coats.length < 2) return;
    this.document.root.extensionsUsed = [VARIANTS];
    this.document.root.extensions = { [VARIANTS]: { variants: coats.map((name) => ({ name })) } };
  }

  /** What gives a primitive its material, in each coat if there are several. */
  fieldsFor(material: Material): object {
    if (!material.byCoat) return { material: this.indexOf(material) };
    const indices = material.byCoat.map((each) => this.indexOf(each ?? INVISIBLE));
    const coatsByIndex = groupBy(indices.keys(), (coat) => indices[coat]);
    const mappings = [...coatsByIndex].map(([index, variants]) => ({ material: index, variants }));
    return { material: indices[0], extensions: { [VARIANTS]: { mappings } } };
  }

  private describe({ name, original, color, glow, mode, doubleSided, tiled, colored }: Material): object {
    const grey = PLAIN_GREY ** 2.2;
    const adds = mode === 'add';
    return {
      name,
      pbrMetallicRoughness: {
        // What adds its own light is not lit as well.
        baseColorFactor: adds ? [0, 0, 0, 1] : color ? undefined : [grey, grey, grey, 1],
        baseColorTexture: color && this.texture(name, color, tiled),
        metallicFactor: 0,
      },
      emissiveFactor: glow && [1, 1, 1],
      emissiveTexture: glow && this.texture(`${name}.glow`, glow, tiled),
      alphaMode: ALPHA_MODES[mode],
      doubleSided: doubleSided || undefined,
      extras: { material: original, additive: adds || undefined, colored: colored || undefined },
    };
  }

  texture(name: string, image: Image, tiled: boolean): { index: number } {
    const { document } = this;
    const wrap = tiled ? REPEAT : CLAMP_TO_EDGE;
    const source = remembered(this.images, image, () =>
      document.add('images', {
        name,
        mimeType: 'image/png',
        bufferView: document.binary.view(encodePng(image)),
      }),
    );
    const sampler = remembered(this.samplers, wrap, () =>
      document.add('samplers', { magFilter: NEAREST, minFilter: NEAREST, wrapS: wrap, wrapT: wrap }),
    );
    return { index: document.add('textures', { source, sampler }) };
  }
}
