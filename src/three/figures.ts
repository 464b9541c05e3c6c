import { Group, Matrix4, Object3D } from 'three';
import type { Crowd, Driver, Figure } from './api.js';
import { Batches, type Binding } from './batches.js';

/** A renderer updates the scene's matrices before it draws, so that is when the drivers are read. */
abstract class BatchedGroup extends Group {
  private readonly batches = new Batches(this);

  protected abstract drawInto(batches: Batches): void;

  override updateMatrixWorld(force?: boolean): void {
    super.updateMatrixWorld(force);
    this.batches.begin();
    this.drawInto(this.batches);
    this.batches.finish();
  }

  /** The batches do the work. A step since the last render may have moved their matrices. */
  override raycast(): void {
    this.updateMatrixWorld();
  }

  override dispose(): void {
    this.removeFromParent();
    this.batches.dispose();
  }
}

const IN_PLACE = new Matrix4();

export class FigureGroup extends BatchedGroup implements Figure {
  constructor(private readonly binding: Binding) {
    super();
    this.updateMatrixWorld();
  }

  protected drawInto(batches: Batches): void {
    this.binding.draw(batches, this, IN_PLACE);
  }
}

class Member extends Object3D {
  constructor(readonly binding: Binding) {
    super();
  }
}

export class CrowdGroup extends BatchedGroup implements Crowd {
  constructor(private readonly bindingOf: (driver: Driver) => Binding) {
    super();
  }

  bind(driver: Driver): Object3D {
    const member = new Member(this.bindingOf(driver));
    this.add(member);
    return member;
  }

  protected drawInto(batches: Batches): void {
    const { children } = this;
    for (let index = 0; index < children.length; index++) {
      const child = children[index];
      if (child instanceof Member && child.visible) child.binding.draw(batches, child, child.matrix);
    }
  }
}
