import { byId, element } from '../dom.js';
import { moves, type PosedClip } from '../posed-clip.js';
import { ListBox } from './list-box.js';

/** The tree of a clip's bones, with a mark on those that move. */
export class BoneList extends ListBox {
  constructor(onChoose: (key: string) => void) {
    super(byId('bones'), onChoose);
  }

  showBonesOf(posed: PosedClip | undefined): void {
    const { bones = [], poses = [] } = posed ?? {};
    byId('bone-count').textContent = `${bones.length}`;
    this.show(
      bones.map((bone) => {
        const { visible } = bone.track ?? {};
        const state = visible?.length === 1 && !visible[0] ? 'hidden' : moves(bone) ? 'moves' : '';
        return {
          key: bone.key,
          depth: bone.depth,
          group: poses.length > 1 ? bone.pose.geometry : undefined,
          content: [element('span', 'name', bone.name), element('span', `aside ${state}`, state)],
        };
      }),
    );
  }
}
