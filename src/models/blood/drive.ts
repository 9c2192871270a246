import { RunError } from '../../errors.js';
import type { Drive } from '../../fluid/fluid-solver.js';
import { formatTime } from '../../format.js';
import { AXES, AXIS_NAMES, perAxis, type Vector } from '../../grid/grid.js';
import { norm, subtract } from '../../membrane/vector.js';
import type { Formula } from '../../scenario/quantities.js';
import type { DecodedBlood } from './schema.js';

type Driven = Pick<DecodedBlood, 'domain' | 'fluid' | 'vessel'>;

function evaluateVector(formulas: readonly Formula[] | undefined, time: number): Vector {
  return perAxis((axis) => formulas?.[axis].evaluate([time]) ?? 0);
}

function sampleDrive({ domain, fluid }: Driven, time: number): Drive {
  return {
    walls: AXIS_NAMES.map((name) => [
      evaluateVector(domain.walls[name]?.low.velocity, time),
      evaluateVector(domain.walls[name]?.high.velocity, time),
    ]),
    bodyForce: evaluateVector(fluid.bodyForce, time),
  };
}

export function driveAt(settings: Driven, time: number): Drive {
  const drive = sampleDrive(settings, time);
  for (const [key, values] of Object.entries({
    'domain.walls': drive.walls.flat(2),
    'fluid.bodyForce': drive.bodyForce,
  })) {
    if (!values.every(Number.isFinite)) {
      throw new RunError(`An expression in ${key} is not a finite number at t = ${formatTime(time)}.`);
    }
  }
  return drive;
}

/** The speed and the shear rate of the steady flow that a drive makes in a vessel or between walls. Zero without walls. */
export function steadyScales(
  { domain, fluid, vessel }: Driven,
  { walls, bodyForce }: Drive,
): { speed: number; shearRate: number } {
  if (vessel) {
    const push = norm(bodyForce) / fluid.viscosity;
    return { speed: (push * vessel.radius ** 2) / 4, shearRate: (push * vessel.radius) / 2 };
  }
  const walled = AXES.filter((axis) => domain.walls[AXIS_NAMES[axis]]);
  if (walled.length === 0) {
    return { speed: 0, shearRate: 0 };
  }
  const gap = Math.min(...walled.map((axis) => domain.size[axis]));
  const push = norm(perAxis((axis) => (walled.includes(axis) ? 0 : bodyForce[axis]))) / fluid.viscosity;
  const slides = walled.map((axis) => norm(subtract(...walls[axis])) / domain.size[axis]);
  return {
    speed: Math.max(...walls.flat().map(norm)) + (push * gap ** 2) / 8,
    shearRate: Math.max(...slides) + (push * gap) / 2,
  };
}

/** The strongest shear of the first tenth of a second. A fixed span keeps it free of `time.end`. */
export function typicalShearRate(settings: Driven): number {
  const times = Array.from({ length: 100 }, (_, index) => 0.1 * 0.9 ** index);
  const rates = times.map((time) => steadyScales(settings, sampleDrive(settings, time)).shearRate);
  return Math.max(0, ...rates.filter(Number.isFinite));
}
