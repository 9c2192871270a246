import { DeltaKind } from '../kernels/generated/bindings.js';

/** The regularised delta functions, with the mean second moment of each in grid cells squared: its smoothing. */
export const DELTA_KERNELS = {
  bspline4: { kind: DeltaKind.Bspline4, secondMoment: 1 / 3 },
  cosine4: { kind: DeltaKind.Cosine4, secondMoment: 4 / 3 - 8 / Math.PI ** 2 },
  peskin4: { kind: DeltaKind.Peskin4, secondMoment: 0.525 },
  roma3: { kind: DeltaKind.Roma3, secondMoment: 0.3 },
} as const;

export type DeltaKernelName = keyof typeof DELTA_KERNELS;
