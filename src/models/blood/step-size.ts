// The automatic step. Forces are explicit, so a mode of wavenumber k on a sheet flips sign each step and grows unless
//   R(k) (K(k) Δt/2 + N(k)) < 1,
// where K is the sheet's stiffness, N its damping, and R the velocity that a unit force gives it through the delta
// function and one implicit fluid step. docs/method.md derives it.
import { DELTA_KERNELS } from '../../coupling/delta-kernels.js';
import type { Drive } from '../../fluid/fluid-solver.js';
import { norm } from '../../membrane/vector.js';
import { REVIEW_INTERVAL } from '../model.js';
import { steadyScales } from './drive.js';
import type { BloodSettings, CellType } from './schema.js';

/** The share of the stability limit to use. Two membranes that lie together are up to twice as stiff as one. */
const MARGIN = 0.5;
/** Grid cells that the fastest fluid may cross in a step. */
const COURANT = 0.5;
/** Shear strain in a step. */
const STRAIN = 0.02;
/** Without bodies, the step resolves the time that momentum takes to diffuse across the domain. */
const DIFFUSION_SHARE = 0.002;

/** Steps come from a ladder of round numbers, twenty to a decade, so that they seldom change. */
const RUNGS = [1, 1.1, 1.25, 1.4, 1.6, 1.8, 2, 2.25, 2.5, 2.8, 3.2, 3.6, 4, 4.5, 5, 5.6, 6.25, 7, 8, 9];
const LADDER = Array.from({ length: 21 }, (_, decade) => RUNGS.map((rung) => Number(`${rung}e${decade - 15}`))).flat();
/** A step grows only when it can grow by this much, which stops it from flickering between two rungs. */
const GROWTH = 1.2;

const WAVENUMBERS = Array.from({ length: 24 }, (_, index) => Math.PI * 0.85 ** index);
const DEPTH_SAMPLES = 200;

export interface FlowState {
  drive: Drive;
  speed: number;
  /** The largest wave modulus among the cells of each type in use, in pN/µm. */
  moduli: ReadonlyMap<string, number>;
}

export class StepSizer {
  private readonly stiffestByStep = new Map<string, number>();
  /** Forces at predicted positions act on the flipping mode three times as hard. */
  private readonly leverage: number;

  constructor(private readonly settings: BloodSettings) {
    this.leverage = settings.time.predictor ? 1.5 : 0.5;
  }

  /** The step to take, given the last one. It depends on the state alone. */
  choose(state: FlowState, lastStep: number): number {
    const limit = this.flowLimit(state);
    const largest = LADDER.findLast((step) => step <= limit && this.isStable(step, state.moduli)) ?? LADDER[0];
    return largest > lastStep && largest < GROWTH * lastStep ? lastStep : largest;
  }

  private flowLimit({ drive, speed }: FlowState): number {
    const { domain, fluid, cells, endothelium } = this.settings;
    const steady = steadyScales(this.settings, drive);
    const travel = COURANT * domain.spacing;
    const diffusivity = fluid.viscosity / fluid.density;
    const fastest = Math.max(speed, steady.speed);
    const acceleration = steady.speed > 0 ? 0 : norm(drive.bodyForce) / fluid.density;
    const diffusionTime = Math.min(...domain.size) ** 2 / diffusivity;
    return Math.min(
      travel / fastest,
      STRAIN / steady.shearRate,
      // Centred advection, stepped forward, is stable only while viscosity outweighs its own negative diffusion.
      diffusivity / fastest ** 2,
      Math.sqrt(travel / (REVIEW_INTERVAL * acceleration)),
      cells.length > 0 || endothelium ? Infinity : DIFFUSION_SHARE * diffusionTime,
    );
  }

  private isStable(step: number, moduli: ReadonlyMap<string, number>): boolean {
    return this.holdsWall(step) && [...moduli].every(([name, modulus]) => modulus <= this.stiffest(name, step));
  }

  /** The worst mode of a tethered sheet is uniform sliding, which inertia and the wall behind it resist. */
  private holdsWall(step: number): boolean {
    const { endothelium, fluid } = this.settings;
    if (!endothelium) {
      return true;
    }
    const decay = Math.sqrt((2 * fluid.density) / (fluid.viscosity * step));
    const response =
      -Math.expm1(-2 * decay * (endothelium.height + endothelium.amplitude)) / (2 * fluid.viscosity * decay);
    return response * (endothelium.stiffness * step * this.leverage + endothelium.damping) <= MARGIN;
  }

  /** The largest wave modulus that a type may have at this step. Negative if its bending or viscosity is too much. */
  private stiffest(name: string, step: number): number {
    const key = `${step} ${name}`;
    let modulus = this.stiffestByStep.get(key);
    if (modulus === undefined) {
      modulus = Math.min(
        ...WAVENUMBERS.map((wavenumber) => this.stiffestAt(this.settings.cellTypes[name], step, wavenumber)),
      );
      this.stiffestByStep.set(key, modulus);
    }
    return modulus;
  }

  private stiffestAt(type: CellType, step: number, gridWavenumber: number): number {
    const { along, across } = this.response(step, gridWavenumber);
    const squared = (gridWavenumber / this.settings.domain.spacing) ** 2;
    if (across * type.bending.modulus * squared ** 2 * step * this.leverage > MARGIN) {
      return -1;
    }
    return (MARGIN / (along * squared) - type.membraneViscosity) / (step * this.leverage);
  }

  /** R for compression waves and for bending waves, with the delta function taken as a Gaussian of its width. */
  private response(step: number, wavenumber: number): { along: number; across: number } {
    const { domain, fluid, coupling } = this.settings;
    const smoothing = DELTA_KERNELS[coupling.kernel].secondMoment;
    const inertia = (2 * fluid.density * domain.spacing ** 2) / step;
    const symbol = (value: number): number => 4 * Math.sin(value / 2) ** 2;
    let along = 0;
    let across = 0;
    for (let index = 0; index < DEPTH_SAMPLES; index++) {
      const depth = (Math.PI * (index + 0.5)) / DEPTH_SAMPLES;
      const total = symbol(wavenumber) + symbol(depth);
      const filter = Math.exp(-smoothing * (wavenumber ** 2 + depth ** 2));
      const share = (domain.spacing * filter) / (DEPTH_SAMPLES * total * (inertia + fluid.viscosity * total));
      along += share * symbol(depth);
      across += share * symbol(wavenumber);
    }
    return { along, across };
  }
}

/** The wave modulus of an unstrained membrane. */
export function restingModulus({ elasticity: { law, shearModulus, bulkModulus } }: CellType): number {
  return (law === 'skalak' ? 2 : 1) * (shearModulus + bulkModulus);
}
