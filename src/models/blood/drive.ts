// What moves the fluid, as the scenario gives it.
import { RunError } from '../../errors.js';
import type { Drive } from '../../fluid/fluid-solver.js';
import { formatTime } from '../../format.js';
import { AXES, AXIS_NAMES, perAxis, type Vector } from '../../grid/grid.js';
import { norm, subtract } from '../../membrane/vector.js';
import { refuse } from '../../scenario/problems.js';
import { type Formula, Quantities } from '../../scenario/quantities.js';
import type { Surroundings } from '../../scenario/surroundings.js';
import { completeWaveform, waveFunction } from '../../scenario/waveform.js';
import { type Duct, type Ducted, ductOf, flowAxis } from './duct.js';
import { type DecodedBlood, DRIVE_KINDS } from './schema.js';

const DRIVE_KEYS = Object.keys(DRIVE_KINDS) as (keyof typeof DRIVE_KINDS)[];

/** A step resolves the drive if that turns by less than this angle in it, as a wave would: a hundred steps to a period. */
export const DRIVE_ANGLE = 0.063;
const DRIVE_SAMPLES = 9;

export function completeDrive(decoded: DecodedBlood, surroundings: Surroundings): DecodedBlood['drive'] {
  const { drive, domain, vessel, units } = decoded;
  if (!drive) {
    return undefined;
  }
  const [key, second] = DRIVE_KEYS.filter((name) => drive[name]);
  const wave = key && drive[key];
  if (!wave || second) {
    refuse(second ? ['drive', second] : ['drive'], `a drive has exactly one of ${DRIVE_KEYS.join(', ')}`);
  }
  const axis = drive.axis ?? AXIS_NAMES[flowAxis(decoded)];
  if (domain.walls[axis] || (vessel && vessel.axis !== axis)) {
    refuse(
      ['drive', 'axis'],
      vessel ? `must be the vessel's, ${vessel.axis}` : `the flow needs a periodic axis, and ${axis} has walls`,
    );
  }
  if (key !== 'pressureGradient' && !vessel && !AXIS_NAMES.some((name) => domain.walls[name])) {
    refuse(['drive', key], 'needs a vessel or domain.walls to hold the flow back');
  }
  const quantities = new Quantities(units === 'dimensionless');
  const check = ([time, value]: [string, string]): void => {
    quantities.checkUnit(time, 'time');
    quantities.checkUnit(value, DRIVE_KINDS[key]);
  };
  return { axis, [key]: completeWaveform(wave, ['drive', key], check, surroundings) };
}

const gradients = new WeakMap<Ducted, (time: number) => number>();

/** The fall in pressure that meets the drive for plasma alone. A wall shear rate follows from the balance of forces, so it holds with cells too. */
function gradientOf(settings: Ducted): (time: number) => number {
  let gradient = gradients.get(settings);
  if (!gradient) {
    const { pressureGradient, flowRate, wallShearRate } = settings.drive ?? {};
    const { viscosity } = settings.fluid;
    const duct = ductOf(settings) as Duct;
    const wave = pressureGradient ?? flowRate ?? wallShearRate;
    const valueAt = wave ? waveFunction(wave) : (): number => 0;
    const gain = flowRate
      ? viscosity * duct.resistance
      : wallShearRate
        ? (viscosity * duct.perimeter) / duct.section
        : 1;
    gradient = (time) => gain * valueAt(time);
    gradients.set(settings, gradient);
  }
  return gradient;
}

function evaluateVector(formulas: readonly Formula[] | undefined, time: number): Vector {
  return perAxis((axis) => formulas?.[axis].evaluate([time]) ?? 0);
}

function sampleDrive(settings: Ducted, time: number, correction = 0): Drive {
  const { domain, fluid, drive } = settings;
  const bodyForce = evaluateVector(fluid.bodyForce, time);
  if (drive) {
    bodyForce[flowAxis(settings)] += gradientOf(settings)(time) + correction;
  }
  return {
    walls: AXIS_NAMES.map((name) => [
      evaluateVector(domain.walls[name]?.low.velocity, time),
      evaluateVector(domain.walls[name]?.high.velocity, time),
    ]),
    bodyForce,
  };
}

/** The key whose expression is not a finite number at a time, if there is one. */
export function undefinedKey(settings: Ducted, time: number): string | undefined {
  const { walls, bodyForce } = sampleDrive(settings, time);
  const parts = {
    'domain.walls': walls.flat(2),
    'fluid.bodyForce': evaluateVector(settings.fluid.bodyForce, time),
    drive: bodyForce,
  };
  return Object.entries(parts).find(([, values]) => !values.every(Number.isFinite))?.[0];
}

/** `correction` is added to the drive's pressure gradient. */
export function driveAt(settings: Ducted, time: number, correction = 0): Drive {
  const drive = sampleDrive(settings, time, correction);
  if (![...drive.walls.flat(2), ...drive.bodyForce].every(Number.isFinite)) {
    throw new RunError(
      `An expression in ${undefinedKey(settings, time)} is not a finite number at t = ${formatTime(time)}.`,
    );
  }
  return drive;
}

/** The speed and the shear rate of the steady flow that a drive makes in a vessel or between walls. Zero without walls. */
export function steadyScales(settings: Ducted, { walls, bodyForce }: Drive): { speed: number; shearRate: number } {
  const { domain, fluid, vessel } = settings;
  if (vessel) {
    const { resistance, narrowest } = ductOf(settings) as Duct;
    const speed = (2 * norm(bodyForce)) / (fluid.viscosity * resistance * narrowest);
    return { speed, shearRate: 2 * speed * Math.sqrt(Math.PI / narrowest) };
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

function shearRateAt(settings: Ducted, time: number): number {
  return steadyScales(settings, sampleDrive(settings, time)).shearRate;
}

/** The strongest shear of the first tenth of a second, or of a table. A fixed span keeps it free of `time.end`. */
export function typicalShearRate(settings: Ducted): number {
  const wave = DRIVE_KEYS.map((key) => settings.drive?.[key]).find(Boolean);
  const spans = wave && 'points' in wave ? [0.1, 1, 10] : [0.1];
  const times = spans.flatMap((span) => Array.from({ length: 100 }, (_, index) => span * 0.9 ** index));
  return Math.max(0, ...times.map((time) => shearRateAt(settings, time)).filter(Number.isFinite));
}

/** Whether steps of this size follow the drive from a time on. The median lets a jump or a corner pass, which no step would resolve. */
export function resolvesDrive(settings: Ducted, typicalRate: number, time: number, step: number): boolean {
  const rates = Array.from({ length: DRIVE_SAMPLES + 2 }, (_, index) => shearRateAt(settings, time + index * step));
  const bends = rates.slice(2).map((rate, index) => Math.abs(rate - 2 * rates[index + 1] + rates[index]));
  return !(
    bends.sort((left, right) => left - right)[DRIVE_SAMPLES >> 1] >
    DRIVE_ANGLE ** 2 * Math.max(typicalRate, ...rates)
  );
}
