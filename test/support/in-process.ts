// Whole runs, and parts of them, with every rank in the test's own thread.
import { stringify } from 'yaml';
import { Simulation } from '../../node/simulation.js';
import { Communicator } from '../../src/comm/communicator.js';
import { inProcessTransports } from '../../src/comm/in-process-transport.js';
import type { Grid } from '../../src/grid/grid.js';
import { Slab } from '../../src/grid/slab.js';
import type { BloodModel } from '../../src/models/blood/blood-model.js';
import { loadSource } from '../../src/models/load-scenario.js';
import { ScenarioSource } from '../../src/scenario/source.js';
import { Team } from '../../src/threads/team.js';
import { tableCollector } from './table-collector.js';

export async function load(scenario: object | string, overrides: string[] = []) {
  return loadSource(
    new ScenarioSource('test.yaml', typeof scenario === 'string' ? scenario : stringify(scenario)),
    overrides,
  );
}

export function slabsOf(grid: Grid, boundaries = [0, grid.cells[grid.cut]]) {
  return inProcessTransports(boundaries.length - 1).map(
    (transport) => new Slab(grid, boundaries, new Team(), new Communicator(transport)),
  );
}

export async function simulate(
  content: object | string,
  options: { boundaries?: number[]; set?: string[]; steps?: number } = {},
) {
  const scenario = await load(content, options.set);
  const boundaries = options.boundaries ?? [0, scenario.plan.planeCosts.length];
  const { tables, reporter } = tableCollector();
  const simulations = inProcessTransports(boundaries.length - 1).map((transport) => {
    const communicator = new Communicator(transport);
    return new Simulation({ scenario, boundaries, lastStep: options.steps, team: new Team(), communicator, reporter });
  });
  const [{ stateHash }] = await Promise.all(simulations.map((simulation) => simulation.run()));
  return {
    stateHash,
    tables,
    series: tables.series,
    cells: tables.cells,
    models: simulations.map(({ model }) => model as BloodModel),
  };
}

/** The largest difference between the velocity and a formula, over all faces of all ranks. */
export function velocityError(models: BloodModel[], exact: (position: number[]) => number[]) {
  let error = 0;
  for (const { fluid } of models) {
    fluid.velocity.forEach((field, axis) =>
      field.forEachValue(
        (index, position) => (error = Math.max(error, Math.abs(field.values[index] - exact(position)[axis]))),
      ),
    );
  }
  return error;
}
