import { minAngles, remainder } from './remainder';
import { Wave } from './trigonometry';

// Each pure instruction that has a vector form, defined once for blocks, single frames and the compiler's
// folding. They are types so that each gets loops of its own, with no call or dispatch inside. A lane is a frame.

const SMALLEST_DIVISOR: f32 = 1.1920929e-7;

function flag(mask: v128): v128 {
  return v128.and(mask, f32x4.splat(1));
}

function truth(values: v128): v128 {
  return f32x4.ne(values, f32x4.splat(0));
}

function copySign(magnitude: v128, sign: v128): v128 {
  return v128.bitselect(sign, magnitude, i32x4.splat(0x80000000));
}

@unmanaged
export class Neg {
  @inline of(a: v128): v128 {
    return f32x4.neg(a);
  }
}

@unmanaged
export class Not {
  @inline of(a: v128): v128 {
    return flag(f32x4.eq(a, f32x4.splat(0)));
  }
}

@unmanaged
export class Abs {
  @inline of(a: v128): v128 {
    return f32x4.abs(a);
  }
}

@unmanaged
export class Ceil {
  @inline of(a: v128): v128 {
    return f32x4.ceil(a);
  }
}

@unmanaged
export class Floor {
  @inline of(a: v128): v128 {
    return f32x4.floor(a);
  }
}

@unmanaged
export class Trunc {
  @inline of(a: v128): v128 {
    return f32x4.trunc(a);
  }
}

/** Halves go away from zero; the float just below one half keeps 0.49999997 from rounding up. */
@unmanaged
export class Round {
  @inline of(a: v128): v128 {
    return f32x4.trunc(f32x4.add(a, copySign(f32x4.splat(0.49999997), a)));
  }
}

@unmanaged
export class Sqrt {
  @inline of(a: v128): v128 {
    return f32x4.sqrt(a);
  }
}

/** This and `Cos` take angles that are `withinReach`. */
@unmanaged
export class Sin {
  @inline of(a: v128): v128 {
    return Wave.sin(a);
  }
}

@unmanaged
export class Cos {
  @inline of(a: v128): v128 {
    return Wave.cos(a);
  }
}

@unmanaged
export class Add {
  @inline of(a: v128, b: v128): v128 {
    return f32x4.add(a, b);
  }
}

@unmanaged
export class Sub {
  @inline of(a: v128, b: v128): v128 {
    return f32x4.sub(a, b);
  }
}

@unmanaged
export class Mul {
  @inline of(a: v128, b: v128): v128 {
    return f32x4.mul(a, b);
  }
}

@unmanaged
export class Div {
  @inline of(a: v128, b: v128): v128 {
    return v128.andnot(f32x4.div(a, b), f32x4.lt(f32x4.abs(b), f32x4.splat(SMALLEST_DIVISOR)));
  }
}

@unmanaged
export class Ratio {
  @inline of(a: v128, b: v128): v128 {
    return f32x4.div(a, b);
  }
}

@unmanaged
export class Min {
  @inline of(a: v128, b: v128): v128 {
    return f32x4.pmin(b, a);
  }
}

@unmanaged
export class Max {
  @inline of(a: v128, b: v128): v128 {
    return f32x4.pmax(b, a);
  }
}

@unmanaged
export class CopySign {
  @inline of(a: v128, b: v128): v128 {
    return copySign(a, b);
  }
}

@unmanaged
export class Less {
  @inline of(a: v128, b: v128): v128 {
    return flag(f32x4.lt(a, b));
  }
}

@unmanaged
export class LessEqual {
  @inline of(a: v128, b: v128): v128 {
    return flag(f32x4.le(a, b));
  }
}

@unmanaged
export class Equal {
  @inline of(a: v128, b: v128): v128 {
    return flag(f32x4.eq(a, b));
  }
}

@unmanaged
export class NotEqual {
  @inline of(a: v128, b: v128): v128 {
    return flag(f32x4.ne(a, b));
  }
}

@unmanaged
export class And {
  @inline of(a: v128, b: v128): v128 {
    return flag(v128.and(truth(a), truth(b)));
  }
}

@unmanaged
export class Or {
  @inline of(a: v128, b: v128): v128 {
    return flag(v128.or(truth(a), truth(b)));
  }
}

@unmanaged
export class Select {
  @inline of(a: v128, b: v128, c: v128): v128 {
    return v128.bitselect(b, c, truth(a));
  }
}

@unmanaged
export class Clamp {
  @inline of(a: v128, b: v128, c: v128): v128 {
    return v128.bitselect(c, f32x4.pmax(b, a), f32x4.gt(a, c));
  }
}

@unmanaged
export class MulAdd {
  @inline of(a: v128, b: v128, c: v128): v128 {
    return f32x4.add(f32x4.mul(a, b), c);
  }
}

@unmanaged
export class Mod {
  @inline of(a: v128, b: v128): v128 {
    return v128.and(remainder(a, v128.bitselect(b, f32x4.splat(1), truth(b))), truth(b));
  }
}

@unmanaged
export class MinAngle {
  @inline of(a: v128): v128 {
    return minAngles(a);
  }
}
