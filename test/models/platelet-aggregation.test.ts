import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { extrapolationWeights, ringKinetics } from '../../src/models/platelet-aggregation/kinetics.js';
import { courantGains } from '../../src/models/platelet-aggregation/rings.js';
import { examplePath } from '../../src/scenario/examples.js';
import { load, simulate } from '../support/in-process.js';
import { itPasses, itResumes, itRunsExample } from '../support/model-checks.js';
import { largest } from '../support/numbers.js';
import { quick } from '../validation/models/platelet-aggregation.js';
import { blobErrors } from '../validation/models/platelet-aggregation/links.js';
import { countAggregates, driftOf } from '../validation/models/platelet-aggregation/pulling.js';
import { modulusAtAge } from '../validation/models/platelet-aggregation/rheometer.js';
import { loneCell } from '../validation/models/platelet-aggregation/runs.js';

const PULLING = readFileSync(examplePath('platelet-aggregation'), 'utf8');
const RHEOMETER = readFileSync(examplePath('platelet-rheometer'), 'utf8');
const COARSE = ['domain.spacing=1/11', 'links.rings=12', 'links.angles=8'];
const NARROW = ['domain.size=[0.125, 1]', 'links.rings=16'];
const STILL = {
  model: 'platelet-aggregation',
  units: 'dimensionless',
  domain: { size: [1, 1], spacing: 0.25 },
  time: { end: 1 },
  links: { stiffness: 1, longest: 4, rings: 8, angles: 8 },
};

const between = (min, max) => fc.double({ min, max, noNaN: true });
const relativeError = (measured, expected) => Math.abs(measured / expected - 1);

itPasses(quick);

it('shears links in four dimensions with the errors of the first column of Table III', async () => {
  const { links, force } = await blobErrors(16, 16);
  // The paper omits the limiter and three constants, so only a factor of 2 is asked.
  expect(Math.abs(Math.log2(links / 1.3342e-3))).toBeLessThan(1);
  expect(Math.abs(Math.log2(force / 2.0506e-4))).toBeLessThan(1);
});

itRunsExample('platelet-aggregation', [...COARSE, 'time.end=1.3'], ({ series }) => {
  const pulled = series.filter((row) => row.time_s > 1.05);
  expect(Math.max(...driftOf(series))).toBeLessThan(1e-10);
  expect(pulled[0].activated_um2).toBeGreaterThan(0.1);
  expect(pulled.at(-1).activated_um2).toBeCloseTo(pulled[0].activated_um2, 12);
  expect(pulled.at(-1).mean_stress_xx_Pa).toBeGreaterThan(1.5 * pulled.at(-1).mean_stress_yy_Pa);
});

itRunsExample('platelet-rheometer', [...NARROW, 'time.end=2.4'], ({ series }) => {
  expect(relativeError(series[0].mean_stress_yy_Pa, modulusAtAge(0.3125) / 2)).toBeLessThan(1e-3);
  expect(relativeError(series.find((row) => row.time_s >= 1).plate_displacement_um, 0.2)).toBeLessThan(0.03);
  expect(series.at(-1).plate_displacement_um).toBeLessThan(-0.05);
});

// With the other example's chemistry, so that every part of the state changes.
itResumes('platelet-rheometer', 2, [
  ...NARROW,
  'rheometer.releaseTime=0.05',
  'links.turnover=true',
  'platelets.resting=1',
  'platelets.diffusivity=0.01',
  'adp={initial: y + sin(16 pi x)^2, diffusivity: 0.05}',
  'activation={rate: 5, threshold: 1, secretion: 1}',
]);

describe('the links of one cell', () => {
  it('follow any linear flow, with steps of any length', async () => {
    const rate = between(-1, 1);
    await fc.assert(
      fc.asyncProperty(rate, rate, rate, async (uByX, uByY, vByX) => {
        const cell = await loneCell({ initial: 'exp(-30 r^2)', rings: 64, angles: 24 }, { uByX, uByY, vByX });
        // The inverse of the deformation is exp(−tL) = C − S L, since L² is a multiple of the identity.
        const [time, square] = [0.3, uByX ** 2 + uByY * vByX];
        const series = (first) =>
          [0, 2, 4, 6].reduce(
            (sum, power) =>
              sum + (square ** (power / 2) * time ** (power + first)) / [1, 1, 2, 6, 24, 120, 720, 5040][power + first],
            0,
          );
        const [even, odd] = [series(0), series(1)];
        for (let step = 0; step < 60; step++) {
          cell.advance([0.002, 0.005, 0.008][step % 3]);
        }
        const errors = cell.values.map((value, index) => {
          const [r, theta] = [Math.floor(index / 24) / 64, (Math.PI * index) / 24];
          const [x, y] = [r * Math.cos(theta), r * Math.sin(theta)];
          const before = [even * x - odd * (uByX * x + uByY * y), even * y - odd * (vByX * x - uByX * y)];
          return Math.abs(value - Math.exp(-30 * Math.hypot(...before) ** 2));
        });
        // The strain moves E by up to 0.3, and the limiter flattens its peak by about 30 Δr² of that.
        expect(Math.max(...errors)).toBeLessThan(3e-3);
      }),
      { seed: 1, numRuns: 12 },
    );
  });

  it('grow no more at the longest step that a run takes than at a quarter of it', async () => {
    const rate = between(-1, 1);
    const [ringCounts, angleCounts] = [fc.constantFrom(8, 32), fc.constantFrom(8, 16)];
    const property = fc.asyncProperty(rate, rate, ringCounts, angleCounts, async (uByX, spin, rings, angles) => {
      const { strainGain, spinGain } = courantGains({ rings, angles });
      const longest = 1 / (strainGain * Math.hypot(uByX, 0.3) + spinGain * Math.abs(spin));
      const peakWith = async (parts) => {
        const links = { initial: '(r < 0.5) * (theta < 1)', rings, angles };
        const cell = await loneCell(links, { uByX, uByY: 0.3 - spin, vByX: 0.3 + spin });
        let peak = 0;
        for (let step = 0; step < 300 * parts; step++) {
          cell.advance(longest / parts);
          peak = Math.max(peak, largest(cell.values));
        }
        return peak;
      };
      // The ripples of too few angles come at any step. An unstable mode would gain orders of magnitude.
      expect(await peakWith(1)).toBeLessThan(1.5 * (await peakWith(4)));
    });
    await fc.assert(property, { seed: 2, numRuns: 12 });
  });

  it('are extrapolated exactly along a parabola', () => {
    const step = between(0.1, 3);
    fc.assert(
      fc.property(step, step, step, (next, last, before) => {
        const valueAt = (time) => 2 * time + 3 * time ** 2;
        const [newer, older] = extrapolationWeights(next, last, before);
        const mean = -newer * valueAt(-last) + older * (valueAt(-last) - valueAt(-last - before));
        expect(mean).toBeCloseTo(next + next ** 2, 9);
      }),
      { seed: 3 },
    );
  });

  it('form as a quadrature of their equation has it', () => {
    fc.assert(
      fc.property(between(0, 5), between(0, 5), fc.boolean(), (breaking, rate, resonates) => {
        const activation = resonates ? breaking : rate;
        const [survivors, ...formed] = ringKinetics({ formation: 2, breaking }, activation, 0.5);
        let sum = 0;
        for (let time = 0.00025; time < 0.5; time += 0.0005) {
          sum += 0.001 * (0.3 + 0.8 * (1 - Math.exp(-activation * time))) ** 2 * Math.exp(-breaking * (0.5 - time));
        }
        expect(survivors).toBeCloseTo(Math.exp(-breaking / 2), 14);
        expect(0.09 * formed[0] + 0.24 * formed[1] + 0.64 * formed[2]).toBeCloseTo(sum, 5);
      }),
      { seed: 4, numRuns: 40 },
    );
  });
});

describe('platelets and ADP', () => {
  it('react exactly at any step, and only over the threshold, in a scenario with units', async () => {
    const { series, tables } = await simulate({
      model: 'platelet-aggregation',
      domain: { size: ['1 mm', '1 mm'], spacing: '250 um' },
      time: { end: '2 s', step: '500 ms' },
      adp: { initial: 'x < 0.5 mm ? 2 uM : 0.9 uM' },
      activation: { rate: '1.5 1/s', threshold: '1 uM', secretion: '3 uM' },
      links: { formation: 'exp(-4 r^2) / (10 s)', stiffness: '1 nPa', longest: 3, rings: 60, angles: 8 },
    });
    const last = series.at(-1);
    const share = 1 - Math.exp(-3);
    const pairTime = 2 - (2 * share) / 1.5 + (1 - Math.exp(-6)) / 3;
    expect(relativeError(last.activated_um2, 5e5 * share)).toBeLessThan(1e-12);
    expect(relativeError(last.max_adp_mM, 0.002 + 0.003 * share)).toBeLessThan(1e-12);
    // The rings' quadrature is of second order.
    expect(relativeError(last.links_um2, (5e5 * pairTime * Math.PI) / 40)).toBeLessThan(2e-3);
    expect(relativeError(last.mean_link_length, Math.sqrt(Math.PI) / 4)).toBeLessThan(2e-3);
    const rows = tables.profile.filter((row) => row.step === last.step);
    expect(
      relativeError(
        rows.reduce((sum, row) => sum + 0.05 * row.links_per_length_um2, 0),
        last.links_um2,
      ),
    ).toBeLessThan(1e-12);
  });

  it('diffuse at their own rates while a given flow carries them', async () => {
    const wave = '1 + sin(2 pi x)';
    const { models } = await simulate({
      ...STILL,
      domain: { size: [1, 0.0625], spacing: 1 / 64 },
      fluid: { equations: 'prescribed', velocity: ['2 t', 0] },
      time: { end: 0.5, step: 0.025 },
      platelets: { resting: wave, activated: wave, diffusivity: 0.01 },
      adp: { initial: wave, diffusivity: 0.05 },
    });
    for (const [name, diffusivity] of Object.entries({ resting: 0.01, activated: 0, adp: 0.05 })) {
      const field = models[0].platelets[name];
      const amplitude = Math.exp(-2 * Math.PI ** 2 * diffusivity);
      field.forEachValue((index, [x]) =>
        expect(Math.abs(field.values[index] - 1 - amplitude * Math.sin(2 * Math.PI * (x - 0.25)))).toBeLessThan(5e-3),
      );
    }
  });
});

it('finds the same creeping flow as a fluid of little inertia', async () => {
  const set = [...COARSE, 'time={end: 1.2, step: 0.005}'];
  const [creeping, light] = await Promise.all(
    ['fluid.equations=stokes', 'fluid.density=0.01'].map(async (change) =>
      (await simulate(PULLING, { set: [...set, change] })).series.at(-1),
    ),
  );
  expect(relativeError(creeping.mean_stress_xx_Pa, light.mean_stress_xx_Pa)).toBeLessThan(0.02);
});

it('finds the stress of plain shear on a plate in creeping flow', async () => {
  const set = [...NARROW, 'fluid={viscosity: 1, equations: stokes}', 'links.age=0', 'time.end=0.3'];
  const { series } = await simulate(RHEOMETER, { set });
  expect(relativeError(series.at(-1).wall_stress_Pa, 0.4)).toBeLessThan(0.1);
});

it.each([
  [
    'the pull, cut along x',
    PULLING,
    [...COARSE, 'domain.cut=x'],
    [
      [0, 22],
      [0, 4, 13, 22],
    ],
  ],
  [
    'the pull, cut along y',
    PULLING,
    [...COARSE, 'domain.cut=y', 'fluid.equations=stokes'],
    [
      [0, 11],
      [0, 5, 11],
    ],
  ],
  [
    'plates across the cut',
    RHEOMETER,
    ['links.rings=4', 'domain.cut=x'],
    [
      [0, 16],
      [0, 4, 9, 16],
    ],
  ],
  [
    'plates along the cut',
    RHEOMETER,
    NARROW,
    [
      [0, 32],
      [0, 5, 24, 32],
    ],
  ],
])('gives the same bits on any partition: %s', async (_, scenario, set, partitions) => {
  const runs = await Promise.all(partitions.map((boundaries) => simulate(scenario, { set, boundaries, steps: 23 })));
  runs.forEach(({ stateHash, tables }) =>
    expect({ stateHash, tables }).toEqual({ stateHash: runs[0].stateHash, tables: runs[0].tables }),
  );
});

it('repeats the aggregate for weak scaling', async () => {
  const { definition, settings, encode } = await load(PULLING, COARSE);
  const [one, two] = await Promise.all(
    [1, 2].map(async (copies) =>
      (await simulate(encode(definition.enlarge(settings, copies)), { set: ['time.step=0.02'], steps: 10 })).series.at(
        -1,
      ),
    ),
  );
  expect(relativeError(two.links_um2, 2 * one.links_um2)).toBeLessThan(1e-9);
});

it('counts the aggregates of a periodic box', () => {
  const values = Float64Array.from([1, 0, 0, 1, 0, 0.05, 0, 0, 0, 1, 0, 0]);
  expect(countAggregates({ width: 4, height: 3, values })).toBe(2);
});

it.each([
  [['links.angles=12'], /links.angles: must be a multiple of 8/],
  [['links.breaking=1 - r'], /links.breaking: must not be negative, but is -0.5 at r = 1.5/],
  [['links.formation=1 / r'], /links.formation: is not finite at r = 0/],
  [['links.initial=cos(2 theta)'], /links.initial: is negative/],
  [['links.rings=1024', 'links.angles=256', 'domain.spacing=0.002'], /links.rings: .* more than a node can address/],
  [['platelets.resting=x - 0.5'], /platelets.resting: must be at least 0/],
  [['activation={rate: -1, threshold: 1}'], /activation.rate: is negative/],
  [['fluid.equations=prescribed'], /fluid.velocity: is missing/],
  [['fluid.velocity=[1, 0]'], /needs fluid.equations: prescribed/],
  [['fluid={equations: prescribed, velocity: [t sin(2 pi x), 0]}'], /must have no divergence/],
  [['fluid={equations: prescribed, velocity: [x, -y]}'], /same at both ends of x/],
  [['fluid={equations: stokes, bodyForce: [1, 0]}'], /no steady flow/],
  [
    ['rheometer={bottom: 0.25, top: 0.75, displacement: t, stiffness: 1, tetherStiffness: 1}'],
    /at least 6 grid cells above/,
  ],
])('refuses %j', async (set, message) => {
  await expect(load(STILL, set)).rejects.toThrow(message);
});

it.each([
  [['activation={rate: 0.5 - t, threshold: 1}'], /activation.rate is negative or not finite at t/],
  [['fluid.bodyForce=[sqrt(0.5 - t), 0]'], /fluid.bodyForce\[0\] is not finite at/],
  [['links.initial=sin(4 theta)^2 - sin(4 theta)'], /links.initial is negative or not finite at .* theta/],
  [['links.initial=1000 exp(-r^2)', 'fluid.initial=[sin(2 pi y), 0]', 'time.end=10'], /became unstable/],
])('stops with advice on %j', async (set, message) => {
  await expect(simulate(STILL, { set: [...set, 'time.step=0.1'] })).rejects.toThrow(message);
});

it('refuses to resume with other rings, or with a rheometer taken away', async () => {
  const [saved, ...others] = await Promise.all(
    [[], ['links.breaking=1'], ['links.longest=4']].map((set) => load(RHEOMETER, set)),
  );
  const nexts = [...others.map(({ settings }) => settings), { ...saved.settings, rheometer: undefined }];
  expect(nexts.map((next) => saved.definition.clash(saved.settings, next, false))).toEqual([
    undefined,
    expect.stringContaining('links.longest'),
    expect.stringContaining('rheometer'),
  ]);
});
