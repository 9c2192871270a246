// The blood model's state as blocks, and what a scenario must share with a state in order to go on from it.
import { isDeepStrictEqual } from 'node:util';
import { RunError } from '../../errors.js';
import type { FluidSolver } from '../../fluid/fluid-solver.js';
import { boundsOf } from '../../membrane/vector.js';
import type { SavedBlock, StateBlock } from '../model.js';
import { gridOf } from '../common/box.js';
import type { BloodSettings } from './schema.js';
import type { Structure, Structures } from './structures.js';
import { wallOffset } from './tethered.js';
import { loadPlane, planeBlocks } from '../common/fluid-state.js';

/** What belongs to no plane and no cell. */
export interface Roster {
  boldness: number;
  cellCount: number;
  /** Cells that have yet to arrive. */
  waiting: number[];
  /** For a target flow rate. */
  control?: Float64Array;
}

export function* saveState(fluid: FluidSolver, { owned, layout }: Structures, roster: Roster): Iterable<StateBlock> {
  const { grid, communicator } = fluid.slab;
  if (communicator.rank === 0) {
    yield { key: 'roster', parts: [Float64Array.of(roster.boldness, roster.cellCount, ...roster.waiting)] };
  }
  if (communicator.rank === 0 && roster.control) {
    yield { key: 'control', parts: [roster.control] };
  }
  yield* planeBlocks(fluid);
  for (const { id, state, body } of owned) {
    const { low, high } = boundsOf(body.positions);
    const plane = Math.floor((low[grid.cut] + high[grid.cut]) / (2 * grid.spacing));
    yield { key: id < layout.cellCount ? `cell ${id}` : `patch ${id - layout.cellCount}`, plane, parts: state };
  }
}

/** Fills the fields, whose ghosts it leaves stale, and returns the structures that this node got. */
export async function loadState(
  blocks: AsyncIterable<SavedBlock>,
  fluid: FluidSolver,
  structures: Structures,
): Promise<{ roster: Roster; loaded: Structure[] }> {
  const loaded: Structure[] = [];
  let roster: Roster | undefined;
  let control: Float64Array | undefined;
  let planes = 0;
  for await (const { key, content } of blocks) {
    const [kind, number] = key.split(' ');
    if (kind === 'roster') {
      const [boldness, cellCount, ...waiting] = content.float64();
      roster = { boldness, cellCount, waiting };
    } else if (kind === 'control') {
      control = content.float64();
    } else if (kind === 'plane') {
      loadPlane(fluid, Number(number), content);
      planes++;
    } else {
      const structure = structures.admit(Number(number) + (kind === 'patch' ? structures.layout.cellCount : 0));
      content.readAllInto(structure.state);
      loaded.push(structure);
    }
  }
  if (!roster || planes !== fluid.slab.thickness) {
    throw new RunError('The checkpoint lacks a part of the state.');
  }
  return { roster: { ...roster, control }, loaded };
}

/** Why a scenario cannot take over the state of another, if it cannot. */
export function clashBetween(saved: BloodSettings, next: BloodSettings, mayAddCells: boolean): string | undefined {
  const surfaces = (settings: BloodSettings, count: number): unknown =>
    settings.cells.slice(0, count).map(({ type }) => {
      const { shape, surface, cortex } = settings.cellTypes[type];
      return [shape, surface, cortex !== undefined];
    });
  const shapeOf = (wall?: object): unknown => wall && { ...wall, stiffness: 0, damping: 0 };
  const parts: Record<string, (settings: BloodSettings) => unknown> = {
    "domain's size, spacing, walled axes and cut": gridOf,
    'cells, with their shapes and surfaces,': (settings) =>
      surfaces(settings, mayAddCells ? saved.cells.length : Infinity),
    "endothelium's shape and points": ({ endothelium }) => shapeOf(endothelium),
    "vessel's shape, and the kernel that sets its points,": (settings) =>
      settings.vessel && [shapeOf(settings.vessel), wallOffset(settings)],
    'tethered points': ({ tetheredPoints }) => shapeOf(tetheredPoints),
  };
  const changed = Object.keys(parts).find((name) => !isDeepStrictEqual(parts[name](saved), parts[name](next)));
  return (
    changed &&
    `the ${changed} must be as they were${mayAddCells && changed.startsWith('cells') ? ', with new cells after them' : ''}`
  );
}
