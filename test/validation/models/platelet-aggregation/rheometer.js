// The material as a whole: a wave in it, and the rheometer of Wang and Fogelson 1999, §5.3.
import { atMost, between, check, example, round, simulate, within } from '../../support.js';

const GAP = 0.5;
const SPEEDS = [0.1, 0.2, 0.4, 0.8, 1];
/** The flow is the same all along the plates. */
const NARROW = 'domain={size: [0.0625, 1], spacing: 0.015625}';

export async function shearWave() {
  const [viscosity, step] = [0.02, 0.002];
  const { series } = await simulate({
    model: 'platelet-aggregation',
    units: 'dimensionless',
    domain: { size: [1, 0.5], spacing: 1 / 32 },
    fluid: { viscosity, initial: ['0.002 sin(2 pi * (x + 2 y))', '-0.001 sin(2 pi * (x + 2 y))'] },
    links: { initial: 'exp(-r^2)', stiffness: '4 / pi', longest: 4, rings: 40, angles: 8 },
    time: { end: 0.5, step },
    output: { every: '5 steps', fields: { include: [] } },
  });
  // ρ a″ + μ K² a′ + G K² a = 0, where K is the wave vector of the differences, at an angle φ to x. The means at corners
  // soften the share cos² 2φ of G that is shear along the axes, and the stress's lag of half a step takes GΔt/2 from μ.
  const halfAngles = [Math.PI / 32, (2 * Math.PI) / 32];
  const [alongX, alongY] = halfAngles.map((angle) => (64 * Math.sin(angle)) ** 2);
  const squared = alongX + alongY;
  const softening = 1 - (Math.cos(halfAngles[0]) * Math.cos(halfAngles[1])) ** 2;
  const modulus = 1 - softening * ((alongX - alongY) / squared) ** 2;
  const damping = ((viscosity - (modulus * step) / 2) * squared) / 2;
  const frequency = Math.sqrt(modulus * squared - damping ** 2);
  const exactAt = (t) =>
    Math.exp(-damping * t) * Math.abs(Math.cos(frequency * t) - (damping / frequency) * Math.sin(frequency * t));
  const points = series.map((row) => [
    row.time_s,
    Math.sqrt(row.kinetic_energy_pN_um / series[0].kinetic_energy_pN_um),
  ]);
  return {
    title: 'A shear wave',
    setup:
      'Links that neither form nor break make an elastic solid, here of modulus 1 in a fluid of viscosity 0.02. ' +
      "A small, oblique standing wave with 14 cells to its length then rings as a damped oscillator, which tests the cohesion force and its effect on the flow. The exact curve has the grid's own wavenumber and modulus.",
    checks: [
      within('The modulus', 1, series[0].mean_stress_xx_Pa, 0.001),
      atMost(
        'Largest error in the amplitude, over its first value',
        // The fluid's step is of first order, and half of one is 0.014 radians of the wave.
        0.02,
        Math.max(...points.map(([t, amplitude]) => Math.abs(amplitude - exactAt(t)))),
      ),
    ],
    plot: {
      xLabel: 'time',
      yLabel: 'amplitude of the velocity',
      lines: [
        { label: 'measured', style: 'marks', points },
        { label: 'exact', points: points.map(([t]) => [t, exactAt(t)]) },
      ],
    },
  };
}

export async function plainFluid() {
  const viscosity = 1;
  const stresses = [];
  for (const speed of SPEEDS) {
    const { series } = await simulate(example('platelet-rheometer'), [
      NARROW,
      `fluid.viscosity=${viscosity}`,
      'links={stiffness: 0, longest: 1, rings: 4, angles: 8}',
      `rheometer.displacement=${speed} t`,
      'rheometer.releaseTime=10',
      'time.end=2',
    ]);
    stresses.push(series.at(-1).wall_stress_Pa);
  }
  const slopes = stresses.map((stress, index) => stress / SPEEDS[index]);
  return {
    title: 'The rheometer with fluid alone',
    setup:
      'Their figure 12, with 32 cells across a gap of L = 0.5, and μ = 1. The plates are a little thicker than their strings, which narrows the gap.',
    checks: [
      ...SPEEDS.map((speed, index) =>
        within(`Stress on the bottom plate at v = ${speed}`, (viscosity * speed) / GAP, stresses[index], 0.1),
      ),
      atMost('Spread of the stress over v', 0.01, Math.max(...slopes) / Math.min(...slopes) - 1),
    ],
    plot: {
      xLabel: 'shear rate',
      yLabel: 'stress on the bottom plate',
      lines: [
        { label: 'measured', style: 'marks', points: SPEEDS.map((speed, index) => [speed / GAP, stresses[index]]) },
        { label: 'μv/L', points: SPEEDS.map((speed) => [speed / GAP, (viscosity * speed) / GAP]) },
      ],
    },
  };
}

/** G = (π/2) ∫ E S r³ dr of the example's links after a time at rest. */
export function modulusAtAge(age) {
  const lengths = Array.from({ length: 3000 }, (_, index) => (index + 0.5) / 1000);
  const moment = lengths.reduce((sum, r) => sum + (5 * Math.exp(-(((r - 1) / 0.3) ** 2)) * r ** 3) / 1000, 0);
  return ((Math.PI / 2) * moment * (1 - Math.exp(-3 * age))) / 3;
}

export async function flowCurve() {
  const [viscosity, breaking] = [0.5, 3];
  const totalViscosity = viscosity + modulusAtAge(Infinity) / breaking;
  const points = [];
  for (const speed of [0.1, 0.4, 1]) {
    const { series } = await simulate(example('platelet-rheometer'), [
      NARROW,
      `fluid.viscosity=${viscosity}`,
      'links.turnover=true',
      'links.age=1000',
      'links.longest=6',
      'links.rings=48',
      `rheometer.displacement=${speed} t`,
      'rheometer.releaseTime=10',
      'time.end=2.5',
    ]);
    points.push([speed / GAP, series.at(-1).wall_stress_Pa]);
  }
  return {
    title: 'The rheometer in steady shear',
    setup:
      'The experiment of their figure 11, but with links that go on forming and breaking, at β = 3, in a fluid with μ = 0.5. By the closure (10), they add G/β to the viscosity.',
    checks: points.map(([rate, stress]) =>
      within(`Stress on the bottom plate at a shear rate of ${rate}`, totalViscosity * rate, stress, 0.1),
    ),
    plot: {
      xLabel: 'shear rate',
      yLabel: 'stress on the bottom plate',
      lines: [
        { label: 'measured', style: 'marks', points },
        { label: '(μ + G/β) v/L', points: points.map(([rate]) => [rate, totalViscosity * rate]) },
        { label: 'μv/L', style: 'dashed', points: points.map(([rate]) => [rate, viscosity * rate]) },
      ],
    },
  };
}

export async function recoil() {
  const [viscosity, rampTime, releaseTime] = [0.05, 3, 4];
  const runs = [];
  for (const [label, age] of [
    ['T₁', 0.15625],
    ['T₂', 0.3125],
    ['T∞', 1000],
  ]) {
    const { series } = await simulate(example('platelet-rheometer'), [
      NARROW,
      `fluid.viscosity=${viscosity}`,
      `links.age=${age}`,
      `rheometer.displacement=0.1 (1 - cos(pi min(t / ${rampTime}, 1)))`,
      `rheometer.releaseTime=${releaseTime}`,
      'time.end=12',
      'output.every=0.02',
    ]);
    const held = series.findLast((row) => row.time_s < releaseTime);
    const free = series.filter((row) => row.time_s >= releaseTime);
    const crossings = free.filter((row, index) => index > 0 && row.shear_strain * free[index - 1].shear_strain < 0);
    runs.push({ label, age, series, held, period: crossings[2]?.time_s - crossings[0]?.time_s });
  }
  const periods = runs.map(({ period }) => period);
  return {
    title: 'The rheometer with links',
    setup:
      'Their figure 13, with parameters of our own. Links form for the times T₁ = 0.15625, T₂ = 0.3125 and T∞, and then neither form nor break. ' +
      'The top plate is moved to a strain of 0.4, held, and released at t = 4. A solid of linear links bears Gγ at any strain γ, with G = (π/2) ∫ E S r³ dr.',
    checks: [
      ...runs.flatMap(({ label, age, series, held }) => [
        within(
          `${label}: stress on the bottom plate before the release`,
          modulusAtAge(age) * held.shear_strain,
          held.wall_stress_Pa,
          0.1,
        ),
        between(
          `${label}: share of the strain that is left at t = 12`,
          -0.05,
          0.05,
          series.at(-1).shear_strain / held.shear_strain,
        ),
      ]),
      check(
        'Periods of the recoil',
        'fall as T grows',
        periods.map((period) => round(period)).join(', '),
        periods[0] > periods[1] && periods[1] > periods[2],
      ),
    ],
    plot: {
      xLabel: 'time',
      yLabel: 'displacement of the top plate',
      lines: runs.map(({ label, series }) => ({
        label,
        points: series.filter((_, index) => index % 3 === 0).map((row) => [row.time_s, row.plate_displacement_um]),
      })),
    },
  };
}
