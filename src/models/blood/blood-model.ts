// Cells and walls in plasma, by the immersed boundary method of Kassen 2021.
import { Coupler } from '../../coupling/coupler.js';
import { FlowMeter } from '../../fluid/flow-meter.js';
import { FluidSolver } from '../../fluid/fluid-solver.js';
import { Slab } from '../../grid/slab.js';
import type { PhaseMarker } from '../../metrics/phases.js';
import { type Model, type ModelContext, type Moment, type Piece, REVIEW_INTERVAL } from '../model.js';
import type { SavedBlock, StateBlock, Table } from '../model.js';
import { Arrivals } from './arrivals.js';
import { reportCells } from './cell-table.js';
import { countCrossings } from './census.js';
import { gridOf } from '../common/box.js';
import { flowColumns, profileTable, tableOfOneRow } from '../common/flow-tables.js';
import { Forces } from './forces.js';
import { Forcing } from './forcing.js';
import { isQuivering } from './guard.js';
import { guardFluid } from '../common/guard-fluid.js';
import { Layout } from './layout.js';
import { Ownership } from './ownership.js';
import { structurePieces } from './pieces.js';
import { fieldPieces } from '../common/field-pieces.js';
import type { BloodSettings } from './schema.js';
import { startFlow } from '../common/start-flow.js';
import { StepSizer } from './step-size.js';
import { Stepper } from './stepper.js';
import { type Structure, Structures } from './structures.js';
import { loadState, saveState } from './saved-state.js';
import { solverViscosity } from '../../fluid/variable-viscosity.js';
import { ductOf } from './duct.js';
import { Interiors, viscosityRange } from './interiors.js';
import { Rheology } from './rheology.js';

export class BloodModel implements Model {
  readonly slab: Slab;
  readonly fluid: FluidSolver;
  readonly structures: Structures;
  private readonly layout: Layout;
  private readonly coupler: Coupler;
  private readonly ownership: Ownership;
  private readonly arrivals: Arrivals;
  private readonly forces: Forces;
  private readonly forcing: Forcing;
  private readonly stepper: Stepper;
  private readonly rheology?: Rheology;
  private readonly meter: FlowMeter;
  private readonly sizer: StepSizer;
  private readonly phases: PhaseMarker;

  constructor(
    private readonly settings: BloodSettings,
    { team, communicator, boundaries, phases, cache }: ModelContext,
  ) {
    this.phases = phases;
    this.layout = new Layout(settings);
    this.slab = new Slab(gridOf(settings), boundaries, team, communicator);
    const range = viscosityRange(settings);
    this.fluid = new FluidSolver(this.slab, { ...settings.fluid, viscosity: solverViscosity(range) });
    this.coupler = new Coupler(this.slab, settings.coupling, this.fluid);
    this.structures = new Structures(team, this.layout, cache);
    this.ownership = new Ownership(this.slab, this.structures, this.coupler);
    this.arrivals = new Arrivals(this.slab, this.structures, this.ownership);
    this.forces = new Forces(team, this.structures);
    this.forcing = new Forcing(this.fluid, this.layout);
    const { fluid, coupler, structures, forces, forcing } = this;
    const interiors = range.least < range.most ? new Interiors(fluid, coupler, structures) : undefined;
    const duct = ductOf(settings);
    this.stepper = new Stepper(settings, { fluid, coupler, structures, forces, forcing, interiors, phases });
    this.rheology = duct && new Rheology(fluid, structures, forcing, duct);
    this.meter = new FlowMeter(fluid);
    this.sizer = new StepSizer(settings);
  }

  async start(): Promise<void> {
    const { structures, layout, coupler } = this;
    await this.forcing.prepare();
    // The first flow is the plasma's, whatever viscosity the solver has.
    this.forcing.setTime(0, this.fluid.properties.viscosity / this.settings.fluid.viscosity);
    await startFlow(this.fluid, this.settings.fluid);
    this.forcing.setTime(0);
    structures.setOwned(this.startingHere(0, layout.structureCount));
    await this.ownership.settle();
    await coupler.place(structures.sets.current, false);
    await coupler.interpolate();
    structures.lists.all.bodies.forEach((body) => body.velocities.set(body.current.arrays.velocities));
  }

  async restore(blocks: AsyncIterable<SavedBlock>, moment: Moment): Promise<void> {
    const { roster, loaded } = await loadState(blocks, this.fluid, this.structures);
    this.sizer.boldness = roster.boldness;
    this.forcing.control?.set(roster.control ?? []);
    this.arrivals.waiting = [...roster.waiting, ...this.arrivals.waiting.filter((id) => id >= roster.cellCount)];
    this.structures.setOwned([...loaded, ...this.startingHere(roster.cellCount, this.layout.cellCount)]);
    await this.forcing.prepare();
    this.forcing.setTime(this.settings.fluid.equations === 'frozen' ? 0 : moment.time);
    await this.fluid.refresh();
    await this.ownership.settle();
  }

  advance(moment: Moment): Promise<void> {
    return this.stepper.advance(moment);
  }

  async review({ step, time, timeStep }: Moment): Promise<number> {
    const { settings, layout, structures } = this;
    this.phases.enter('fluid');
    const speed = this.guardedSpeed(timeStep);
    if (timeStep > 0) {
      await this.forcing.steer(time, REVIEW_INTERVAL * timeStep);
    }
    const keepsApart = step > 0 && settings.contact.gap > 0 && layout.cellCount > 0 && layout.structureCount > 1;
    if (layout.structureCount > 0) {
      this.phases.enter('forces');
      await this.arrivals.admitDue(time);
      await this.ownership.settle();
      structures.openCreases();
    }
    if (keepsApart || settings.time.step === 'auto') {
      structures.survey();
    }
    if (keepsApart) {
      await this.stepper.separate();
    }
    if (settings.time.step !== 'auto') {
      return settings.time.step;
    }
    const kinds = [...structures.kinds];
    const own = kinds.map(([, kind]) =>
      structures.cells.reduce(
        (most, cell) => (cell.kind === kind ? Math.max(most, cell.body.struct.get('waveModulus')) : most),
        0,
      ),
    );
    const [fastest, quivers, ...largest] = await this.slab.communicator.allReduce(
      [speed, Number(isQuivering(structures)), ...own],
      'max',
    );
    this.sizer.learn(quivers > 0);
    // A type whose cells have yet to arrive has no modulus, and sets no limit.
    const moduli = new Map(
      kinds.map(([name], index) => [name, largest[index]] as const).filter(([name]) => this.isPresent(name)),
    );
    return this.sizer.choose({ time, drive: this.forcing.driveAt(time), speed: fastest, moduli }, timeStep);
  }

  async tables({ time, timeStep }: Moment): Promise<Table[]> {
    const { slab, structures } = this;
    this.guardedSpeed(timeStep);
    structures.survey();
    this.forces.compute(time);
    const flow = await this.meter.summarise();
    const profile = await profileTable(this.fluid);
    const cells = await reportCells(structures, slab.communicator, this.forcing.driveAt(time));
    const crossings = await countCrossings(slab, structures, this.ownership.peers);
    const rheology = (await this.rheology?.tables(time)) ?? [];
    if (!flow) {
      return [];
    }
    const health = { max_volume_drift: cells.volumeDrift, max_area_drift: cells.areaDrift, crossings };
    return [
      tableOfOneRow('series', { ...flowColumns(flow, timeStep, slab.grid.spacing), ...health }),
      ...cells.tables,
      profile,
      ...rheology,
    ];
  }

  fields(): Iterable<Piece> {
    return fieldPieces(this.fluid, this.settings.output.fields);
  }

  surfaces({ time }: Moment): Iterable<Piece> {
    this.structures.survey();
    this.forces.compute(time);
    return structurePieces(this.structures, this.slab);
  }

  isSound({ timeStep }: Moment): boolean {
    this.guardedSpeed(timeStep);
    return this.settings.time.step === 'auto' || !isQuivering(this.structures);
  }

  state(): Iterable<StateBlock> {
    return saveState(this.fluid, this.structures, {
      boldness: this.sizer.boldness,
      cellCount: this.layout.cellCount,
      waiting: this.arrivals.waiting,
      control: this.forcing.control,
    });
  }

  /** Creates, at rest, those of these structures that start in this slab. */
  private startingHere(firstId: number, endId: number): Structure[] {
    return Array.from({ length: endId - firstId }, (_, index) => firstId + index).flatMap((id) => {
      const start = this.layout.startOf(id, this.slab.grid.cut);
      return start !== undefined && this.ownership.holds(start) ? [this.structures.admitAtRest(id)] : [];
    });
  }

  private isPresent(type: string): boolean {
    return this.settings.cells.some((cell, id) => cell.type === type && !this.arrivals.waiting.includes(id));
  }

  private guardedSpeed(timeStep: number): number {
    const fastest = this.meter.fastest();
    guardFluid(fastest, { ...this.settings.fluid, spacing: this.slab.grid.spacing }, timeStep);
    return fastest.speed;
  }
}
