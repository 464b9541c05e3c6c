import type { ExportedFile } from '../../exporter.js';
import { encodePng, type Image } from '../../material/image.js';
import { PLAIN_GREY, type Material } from '../../material/library.js';
import { construct, dictionary, quoted, type SceneText } from '../text.js';

const BLEND_ADD = 1;
const CULL_DISABLED = 2;

/** Adds a SpatialMaterial. Its images go to `folder`, beside the scene. */
export function addMaterial(
  text: SceneText,
  material: Material,
  folder: string,
): { reference: string; files: ExportedFile[] } {
  const { name, mode, color, glow } = material;
  const files: ExportedFile[] = [];
  const texture = (file: string, image: Image): string => {
    const path = `${folder}/${file}.png`;
    files.push(
      { path, bytes: encodePng(image) },
      { path: `${path}.import`, bytes: importSettings(material) },
    );
    return text.external('Texture', path);
  };
  const emits = glow !== undefined && mode !== 'add';

  const reference = text.resource(
    'SpatialMaterial',
    Object.entries({
      flags_transparent: mode === 'blend' || mode === 'add' || undefined,
      flags_unshaded: mode === 'add' || undefined,
      params_blend_mode: mode === 'add' ? BLEND_ADD : undefined,
      params_cull_mode: material.doubleSided ? CULL_DISABLED : undefined,
      params_use_alpha_scissor: mode === 'cutout' || undefined,
      params_alpha_scissor_threshold: mode === 'cutout' ? 0.5 : undefined,
      albedo_color: color ? undefined : construct('Color', [PLAIN_GREY, PLAIN_GREY, PLAIN_GREY, 1]),
      albedo_texture: color && texture(name, color),
      metallic_specular: 0,
      emission_enabled: emits || undefined,
      emission_texture: emits ? texture(`${name}.glow`, glow) : undefined,
      // No `resource_name`: importing an .escn would move the material to a file of that name, for all to share.
      __meta__: dictionary([['material', quoted(material.original)]]),
    }),
  );
  return { reference, files };
}

/** Godot 3 keeps filtering with the image. Left to itself, it blurs and compresses one that is used in 3D. */
function importSettings({ tiled }: Material): Uint8Array {
  const params = [
    'compress/mode=0',
    `flags/repeat=${Number(tiled)}`,
    'flags/filter=false',
    'flags/mipmaps=false',
    'detect_3d=false',
  ];
  return Buffer.from(
    `[remap]\n\nimporter="texture"\ntype="StreamTexture"\n\n[params]\n\n${params.join('\n')}\n`,
  );
}
