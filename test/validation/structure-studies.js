// Ripples on a fibre in creeping flow, and a ringing band.
import { check, example, round, simulate, within } from './support.js';

const WAVENUMBER = 2 * Math.PI;

/** The decay rate of a small ripple on a fibre that runs round a periodic box, which is tall enough to hide its images. */
async function rippleRate(cells, partsFor) {
  const points = 2 * cells;
  const step = 1e-6;
  const { cells: rows } = await simulate({
    model: 'structures',
    units: 'dimensionless',
    domain: { size: [1, 2], spacing: 1 / cells },
    fluid: { equations: 'stokes' },
    time: { end: step, step },
    structures: [
      {
        curve: { position: ['s', '1 + 1e-4 * sin(2 * pi * s)'], points },
        closed: true,
        periodic: true,
        ...partsFor(1 / points),
      },
    ],
  });
  return (rows[0].high_y_um - rows[1].high_y_um) / (1e-4 * step);
}

async function ripples() {
  const laws = [
    ['Tension T: T q/4μ', WAVENUMBER / 4, (step) => ({ springs: [{ stiffness: 1 / step, restLength: 0 }] })],
    ['Bending B: B q³/4μ', WAVENUMBER ** 3 / 4, (step) => ({ beams: [{ stiffness: 1 / step ** 3 }] })],
  ];
  const checks = [];
  for (const [name, exact, partsFor] of laws) {
    const rates = [await rippleRate(32, partsFor), await rippleRate(64, partsFor)];
    checks.push(
      within(`${name}, on 64 cells`, exact, rates[1], 0.03),
      check(
        'Its error on 32 cells and on 64',
        'falls',
        rates.map((rate) => `${round(100 * (rate / exact - 1), 2)}%`).join(', '),
        Math.abs(rates[1] - exact) < Math.abs(rates[0] - exact),
      ),
    );
  }
  return {
    title: 'Ripples',
    setup: 'The rate at which a small ripple of wavenumber q dies away on a straight fibre, in creeping flow.',
    checks,
  };
}

async function ringingBand() {
  const [radius, tension, viscosity] = [0.125, 1, 0.001];
  const frequency = Math.sqrt((3 * tension) / radius ** 3);
  // The boundary layers on its two sides lower the frequency by as much as they damp it.
  const expected = frequency - Math.sqrt((viscosity * frequency) / 2) / radius;
  const lines = [];
  const frequencies = [];
  for (const cells of [128, 256, 512]) {
    const points = 2 * cells;
    const { cells: rows } = await simulate(example('rubber-band'), [
      `domain.spacing=${1 / cells}`,
      `fluid.viscosity=${viscosity}`,
      `structures.0.curve={position: ["0.5 + ${1.02 * radius} * cos(2 * pi * s)", "0.5 + ${radius / 1.02} * sin(2 * pi * s)"], points: ${points}}`,
      `structures.0.springs.0.stiffness=${(tension * points) / (2 * Math.PI * radius)}`,
      'time.end=0.25',
      'output.every=0.002',
    ]);
    const wave = rows.map((row) => [row.time_s, (row.high_x_um - row.high_y_um) / radius]);
    const zeros = wave.slice(1).flatMap(([time, value], index) => {
      const [before, last] = wave[index];
      return value * last < 0 ? [time - ((time - before) * value) / (value - last)] : [];
    });
    frequencies.push((2 * Math.PI) / (zeros[2] - zeros[0]));
    lines.push({ label: `${cells}²`, points: wave });
  }
  return {
    title: 'A ringing band',
    setup: 'A band of radius R and tension T rings at √(3T/ρR³), less √(νω/2)/R for its boundary layers.',
    checks: [
      within('Angular frequency on 512²', expected, frequencies[2], 0.03),
      check(
        'On 128², 256² and 512²',
        'nears it',
        frequencies.map((value) => round(value, 4)).join(', '),
        Math.abs(frequencies[2] - expected) < Math.abs(frequencies[0] - expected),
      ),
    ],
    plot: { xLabel: 'time', yLabel: 'width less height, over the diameter', lines },
  };
}

export const quick = { ripples };
export const studies = { ...quick, 'ringing-band': ringingBand };
