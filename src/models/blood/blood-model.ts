// Cells and walls in plasma, by the immersed boundary method (Kassen 2021, §2.4).
import { Coupler } from '../../coupling/coupler.js';
import { RunError } from '../../errors.js';
import { FlowMeter } from '../../fluid/flow-meter.js';
import { FluidSolver } from '../../fluid/fluid-solver.js';
import { startFromFormula, startFromSteadyFlow } from '../../fluid/initial-flow.js';
import { formatPoint } from '../../format.js';
import { perAxis } from '../../grid/grid.js';
import { Slab } from '../../grid/slab.js';
import type { PhaseMarker } from '../../metrics/phases.js';
import type { Struct } from '../../threads/arena.js';
import type { Model, ModelContext, Moment, Piece, StateBlock, Table } from '../model.js';
import { Bodies } from './bodies.js';
import { gridOf } from './complete.js';
import { driveAt } from './drive.js';
import { guardBodies, guardFluid } from './guard.js';
import { Layout } from './layout.js';
import { emptySurface, fieldPieces, surfacePieces } from './pieces.js';
import type { BloodSettings } from './schema.js';
import { StepSizer } from './step-size.js';
import { cellTable, seriesTable } from './tables.js';

export class BloodModel implements Model {
  readonly slab: Slab;
  readonly fluid: FluidSolver;
  readonly bodies: Bodies;
  private readonly layout: Layout;
  private readonly coupler: Coupler;
  private readonly meter: FlowMeter;
  private readonly sizer: StepSizer;
  private readonly motion: Struct<'Motion'>;
  private readonly phases: PhaseMarker;

  constructor(
    private readonly settings: BloodSettings,
    { team, communicator, boundaries, phases }: ModelContext,
  ) {
    const grid = gridOf(settings);
    this.phases = phases;
    this.slab = new Slab(grid, boundaries, team, communicator);
    this.fluid = new FluidSolver(this.slab, settings.fluid);
    this.coupler = new Coupler(this.slab, settings.coupling.kernel, this.fluid);
    this.layout = new Layout(settings);
    this.bodies = new Bodies(this.slab, this.layout);
    this.meter = new FlowMeter(this.fluid);
    this.sizer = new StepSizer(settings);
    this.motion = team.arena.struct('Motion', {
      list: this.bodies.list,
      inverseSpacing: 1 / grid.spacing,
      walledCells: team.arena.float64(perAxis((axis) => (grid.walled[axis] ? grid.cells[axis] : 0))).byteOffset,
    });
  }

  async start(): Promise<void> {
    await this.startFlow();
    this.bodies.populate();
    await this.bodies.settle(this.coupler);
    await this.coupler.place(this.bodies.current, false);
    await this.coupler.interpolate();
    this.bodies.owned.forEach((body) => body.velocities.set(body.current.arrays.velocities));
  }

  async advance({ time, timeStep }: Moment): Promise<void> {
    const { predictor } = this.settings.time;
    const hasBodies = this.layout.bodyCount > 0;
    if (hasBodies && predictor) {
      await this.moveWithFluid(timeStep, { isTrial: true, isPlaced: false });
    }
    if (hasBodies) {
      await this.spreadForces();
    }
    this.phases.enter('fluid');
    this.fluid.setDrive(driveAt(this.settings, time + timeStep));
    await this.fluid.advance(timeStep, hasBodies);
    if (hasBodies) {
      await this.moveWithFluid(timeStep, { isTrial: false, isPlaced: !predictor });
    }
  }

  async review({ time, timeStep }: Moment): Promise<number> {
    const { team, communicator, grid } = this.slab;
    const { step } = this.settings.time;
    this.phases.enter('fluid');
    const fastest = this.meter.fastest();
    guardFluid(fastest, { ...this.settings.fluid, spacing: grid.spacing }, timeStep);
    if (this.layout.bodyCount > 0) {
      this.phases.enter('forces');
      await this.bodies.settle(this.coupler);
    }
    if (step !== 'auto') {
      return step;
    }
    team.run('measureStiffness', this.bodies.list);
    const names = [...this.layout.meshes.keys()];
    const own = names.map(() => 0);
    for (const { id, struct } of this.bodies.cells) {
      const index = names.indexOf(this.settings.cells[id].type);
      own[index] = Math.max(own[index], struct.get('waveModulus'));
    }
    const [speed, ...largest] = await communicator.allReduce([fastest.speed, ...own], 'max');
    const moduli = new Map(names.map((name, index) => [name, largest[index]]));
    return this.sizer.choose({ drive: driveAt(this.settings, time), speed, moduli }, timeStep);
  }

  async tables({ timeStep }: Moment): Promise<Table[]> {
    guardFluid(this.meter.fastest(), { ...this.settings.fluid, spacing: this.slab.grid.spacing }, timeStep);
    const flow = await this.meter.summarise();
    const cells = await cellTable(this.bodies, this.slab.communicator);
    return flow ? [seriesTable(flow, timeStep), cells] : [];
  }

  *pieces(): Iterable<Piece> {
    const { bodies, layout, slab } = this;
    yield* fieldPieces(this.fluid);
    // The forces that are shown belong to the positions that are shown.
    bodies.owned.forEach((body) => body.trial.arrays.positions.set(body.positions));
    slab.team.run('computeForces', bodies.pairs);
    yield* surfacePieces('cells', bodies.cells, layout, slab.grid);
    yield* surfacePieces('walls', bodies.patches, layout, slab.grid);
    if (layout.cellCount === 0 && slab.communicator.rank === 0) {
      yield emptySurface('cells', layout, slab.grid);
    }
  }

  *state(): Iterable<StateBlock> {
    const { velocity, pressure, potential } = this.fluid;
    for (let plane = this.slab.firstPlane; plane < this.slab.endPlane; plane++) {
      yield { key: `plane ${plane}`, parts: [...velocity, pressure, potential].map((field) => field.interior(plane)) };
    }
    for (const body of this.bodies.owned) {
      yield { key: `body ${body.id}`, parts: body.state };
    }
  }

  private async startFlow(): Promise<void> {
    const { initial } = this.settings.fluid;
    this.fluid.setDrive(driveAt(this.settings, 0));
    if (initial === 'steady') {
      await startFromSteadyFlow(this.fluid);
    } else if (initial !== 'rest') {
      await startFromFormula(this.fluid, (axis, position) => {
        const value = initial[axis].evaluate(position);
        if (!Number.isFinite(value)) {
          throw new RunError(`fluid.initial[${axis}] is not a finite number at ${formatPoint(position)}.`);
        }
        return value;
      });
    }
    await this.fluid.refresh();
  }

  private async spreadForces(): Promise<void> {
    this.phases.enter('forces', this.bodies.pointCount);
    this.slab.team.run('computeForces', this.bodies.pairs);
    this.phases.enter('spread', this.coupler.pointsHere);
    await this.coupler.place(this.bodies.trial, true);
    this.coupler.spread();
  }

  /** X + Δt U(X), into the trial positions or the real ones. Needs the velocity's ghosts fresh. */
  private async moveWithFluid(
    timeStep: number,
    { isTrial, isPlaced }: { isTrial: boolean; isPlaced: boolean },
  ): Promise<void> {
    this.phases.enter('interpolate', this.coupler.pointsHere);
    if (!isPlaced) {
      await this.coupler.place(this.bodies.current, false);
    }
    await this.coupler.interpolate();
    this.phases.enter('forces');
    this.slab.team.run('moveBodies', this.motion.set({ timeStep, isTrial }));
    guardBodies(this.bodies, timeStep / this.slab.grid.spacing, isTrial);
  }
}
