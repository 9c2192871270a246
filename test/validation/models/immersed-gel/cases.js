// The sheet and the pump of Du, Guy and Fogelson 2014, §3. They give no drag, viscosity or stiffness.
import { simulate } from '../../support.js';

export const SHEET = { amplitude: 0.012, gap: 0.5 };
export const PUMP = { halfWidth: 0.2, amplitude: 0.05 };

function inChannel({ cells, end, step = 'auto', every = end, tolerance = 1e-5, solvent = 1, network }, bodies) {
  return {
    model: 'immersed-gel',
    units: 'dimensionless',
    domain: { size: [1, 1], spacing: 1 / cells, walls: { y: {} } },
    time: { end, step },
    solvent: { viscosity: solvent },
    network: { viscosity: 1, fraction: 0.2, drag: 0, ...network },
    solver: { tolerance },
    output: { every, fields: { every: end }, cells: { every: end } },
    ...bodies,
  };
}

export function sheetCase({ tether = 5000, penalty = tether / 10, ...rest }) {
  const path = ['q', `${SHEET.amplitude} * sin(2 * pi * (q - t))`];
  return inChannel(rest, { sheets: [{ origin: [0, 0.5], path, free: ['x'], tether, penalty, stiffness: 1 }] });
}

export function pumpCase({ tether = 4000, penalty = tether / 10, particles, ...rest }) {
  const sheets = Object.entries({ floor: -1, roof: 1 }).map(([name, side]) => ({
    name,
    origin: [0, 0.5],
    path: ['q', `${side} * (${PUMP.halfWidth} + ${PUMP.amplitude} * sin(2 * pi * (q - t)))`],
    tether,
    penalty,
  }));
  return inChannel(rest, { sheets, particles, flux: { x: 0.5, between: ['floor', 'roof'] } });
}

export const sheet = (options) => simulate(sheetCase(options));
export const pump = (options) => simulate(pumpCase(options));

/** A column at any time, on the line through the two nearest rows. */
export function valueAt(series, column, time) {
  const first = series.findIndex((row) => row.time_s >= time - 1e-9);
  const index = first < 0 ? series.length - 1 : Math.max(1, first);
  const [before, after] = [series[index - 1], series[index]];
  return before[column] + ((after[column] - before[column]) * (time - before.time_s)) / (after.time_s - before.time_s);
}

/** The mean rate of a column over the period that ends at a time. */
export function meanRate(series, column, end) {
  return valueAt(series, column, end) - valueAt(series, column, end - 1);
}

/** Their Q, of (24). */
export function pumpRate(series, end, column = 'pumped_um2') {
  return meanRate(series, column, end) / (2 * PUMP.amplitude);
}
