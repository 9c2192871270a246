export type Vector = [number, number, number];
/** x, y or z, unless a name says that it counts in storage order. */
export type Axis = 0 | 1 | 2;
export const AXES = [0, 1, 2] as const;
export const AXIS_NAMES = ['x', 'y', 'z'] as const;

/** The whole domain: cubic cells from the origin, each axis periodic or between two walls. */
export interface Grid {
  cells: Vector;
  /** µm */
  spacing: number;
  walled: [boolean, boolean, boolean];
  /** The axis that nodes divide. */
  cut: Axis;
  /** A 2D grid: one periodic cell along z. Its forces and energies are for each µm of depth. */
  isFlat?: boolean;
}

export function perAxis<Value>(valueOf: (axis: Axis) => Value): [Value, Value, Value] {
  return [valueOf(0), valueOf(1), valueOf(2)];
}

/** The axes along which planes, rows and columns are stored. The cut axis is slowest, so a plane is contiguous. */
export function storageOrder({ cut, isFlat }: Grid): [Axis, Axis, Axis] {
  return isFlat ? [cut, 2, cut === 0 ? 1 : 0] : perAxis((index) => ((cut + index) % 3) as Axis);
}

/** Those along which the fluid moves. */
export function axesOf({ isFlat }: Grid): readonly Axis[] {
  return isFlat ? [0, 1] : AXES;
}

/** In µm³, or µm² on a flat grid. */
export function cellVolume({ spacing, isFlat }: Grid): number {
  return spacing ** (isFlat ? 2 : 3);
}

export function cellCount({ cells }: Grid): number {
  return cells[0] * cells[1] * cells[2];
}

export function modulo(value: number, period: number): number {
  return ((value % period) + period) % period;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}
