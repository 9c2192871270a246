import type { Communicator } from '../../comm/communicator.js';
import type { FlowSummary } from '../../fluid/flow-meter.js';
import { measureShape } from '../../membrane/measures.js';
import type { Table } from '../model.js';
import type { Bodies } from './bodies.js';

export function seriesTable(flow: FlowSummary, timeStep: number): Table {
  const values = {
    dt_s: timeStep,
    max_speed_um_s: flow.maxSpeed,
    max_divergence_1_s: flow.maxDivergence,
    mean_u_um_s: flow.meanVelocity[0],
    mean_v_um_s: flow.meanVelocity[1],
    mean_w_um_s: flow.meanVelocity[2],
    kinetic_energy_pN_um: flow.kineticEnergy,
  };
  return { name: 'series', columns: Object.keys(values), rows: [Object.values(values)] };
}

const CELL_COLUMNS = ['x_um', 'y_um', 'z_um', 'volume_um3', 'area_um2', 'deformation'];

/** A collective. Only rank 0 gets the rows. */
export async function cellTable(bodies: Bodies, communicator: Communicator): Promise<Table> {
  const { layout } = bodies;
  const own = bodies.cells.map(({ id, positions }) => {
    const { centroid, volume, area, deformation } = measureShape({
      points: positions,
      triangles: layout.meshOf(id).triangles,
    });
    return Float64Array.of(id, ...centroid, volume, area, deformation);
  });
  const rows: Table['rows'] = [];
  for (const message of await communicator.gather(own)) {
    while (message.remaining > 0) {
      const [id, ...values] = message.float64(1 + CELL_COLUMNS.length);
      rows[id] = [id, layout.settings.cells[id].type, ...values];
    }
  }
  return { name: 'cells', columns: ['id', 'type', ...CELL_COLUMNS], rows };
}
