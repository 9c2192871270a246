// Wave pinning in the fixed cell of §4.2.
import { atLeast, atMost, check, near, report, round, simulate, within } from '../../support.js';

export function fixedCell({ initial, end, stimulus = 0, every = end }) {
  return simulate({
    model: 'polarity',
    units: 'dimensionless',
    domain: { size: [5, 5], spacing: 0.05 },
    time: { end, step: 0.001 },
    cell: { shape: { kind: 'polar', radius: '1 - 0.3 * cos(2 * theta)' } },
    parameters: { stimulus, activation: '-500 * u * (u - 0.5) * (u - 0.8 * v) + stimulus * v' },
    species: {
      u: { diffusivity: 0.3, initial, reaction: 'activation' },
      v: { diffusivity: 30, initial: '(6 - total_u) / area', reaction: '-activation' },
      // Its total is the time integral of the moment of u, which says which end is active.
      moment: { reaction: 'u * y' },
    },
    output: { every },
  });
}

/** The share of a cell that is above 0.5 comes from the slope of u across it, along y. */
function activeArea({ region, cytoplasm }) {
  const { cells, areas, count, grid } = region;
  const u = cytoplasm.onGrid[0];
  return cells.subarray(0, count).reduce((sum, cell, index) => {
    const rise = Math.abs(u[cell + grid.columns] - u[cell - grid.columns]) / 2;
    return sum + areas[index] * Math.min(1, Math.max(0, 0.5 + (u[cell] - 0.5) / rise));
  }, 0);
}

export async function pinning() {
  const { series, model } = await fixedCell({ initial: 'y > 0 ? 0.8 : 0', end: 1, every: 0.01 });
  const last = series.at(-1);
  return {
    title: 'Wave pinning in a fixed cell',
    setup: 'The cell of §4.2 at t = 1, from u = 0.8 in its upper half, with no shift of v.',
    checks: [
      within('Largest u, reference (1 for a flat front)', 1.013, last.max_u, 0.03),
      within('Mean v, reference (1.25)', 1.27, last.mean_v, 0.03),
      within('Area where u > 0.5, reference (1.896)', 1.81, activeArea(model), 0.03),
      near('∫(u + v)', 6, last.total_u_um2 + last.total_v_um2, 1e-10, 12),
    ],
    plot: {
      xLabel: 'time',
      yLabel: 'concentration',
      lines: ['max_u', 'mean_u', 'mean_v'].map((column) => ({
        label: column.replace('_', ' '),
        points: series.map((row) => [row.time_s, row[column]]),
      })),
    },
  };
}

/** The mean y of u, between one row and the next. */
function heights(series) {
  return series.slice(1).map((row, index) => {
    const last = series[index];
    const moment = (row.total_moment_um2 - last.total_moment_um2) / (row.time_s - last.time_s);
    return [row.time_s, (2 * moment) / (row.total_u_um2 + last.total_u_um2)];
  });
}

export async function stimulus() {
  const south = '0.07 * min(1, max(0, 2 - 2 * t)) * (x - 0.7) * (y - 1.3)';
  const north = (start) => `0.07 * (t >= ${start}) * min(1, max(0, 2 - 2 * (t - ${start}))) * (x + 0.7) * (y + 1.3)`;
  const run = async (pulses, end) => (await fixedCell({ initial: 0.499, stimulus: pulses, end, every: 0.05 })).series;
  const [none, mirrored, both] = [await run(0, 1), await run(north(0), 2), await run(`${south} + ${north(10)}`, 20)];
  const path = heights(both);
  const random = await fixedCell({ initial: '0.8 * random', end: 2, every: 0.05 });
  const { min_u: least, max_u: greatest } = random.series.at(-1);
  return {
    title: 'A stimulus, and a random start',
    setup:
      'The pulses of §4.2, on a uniform u of 0.499, which the paper does not give. The height is the mean y, weighted by u.',
    checks: [
      atMost('Range of u at t = 1, with no stimulus', 1e-6, none.at(-1).max_u - none.at(-1).min_u),
      atMost('Height at t = 10, after the southern pulse', -0.4, path[199][1]),
      atLeast('Height at t = 2, after the northern pulse alone', 0.4, heights(mirrored).at(-1)[1]),
      report('Height at t = 20, after both', 'positive in the paper', round(path.at(-1)[1])),
      check(
        'Range of u at t = 2, from random values in [0, 0.8]',
        'from below 0.1 to above 0.9',
        `${least.toFixed(3)} to ${greatest.toFixed(3)}`,
        least < 0.1 && greatest > 0.9,
      ),
    ],
    plot: {
      xLabel: 'time',
      yLabel: 'height of u',
      lines: [
        { label: 'south, then north', points: path },
        { label: 'north alone', points: heights(mirrored) },
      ],
    },
  };
}
