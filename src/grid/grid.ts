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
}

export function perAxis<Value>(valueOf: (axis: Axis) => Value): [Value, Value, Value] {
  return [valueOf(0), valueOf(1), valueOf(2)];
}

/** The axes along which planes, rows and columns are stored. The cut axis is slowest, so a plane is contiguous. */
export function storageOrder({ cut }: Grid): [Axis, Axis, Axis] {
  return perAxis((index) => ((cut + index) % 3) as Axis);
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
