import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { planSlabs } from '../../src/grid/partition.js';
import { simulate, velocityError } from '../support/in-process.js';
import { largest, orders } from '../support/numbers.js';

const NAMES = ['x', 'y', 'z'];
const unitFluid = { density: 1, viscosity: 1 };
const along = (axis: number, value) => NAMES.map((_, index) => (index === axis ? value : 0));

describe.each([0, 1, 2].flatMap((wall) => NAMES.map((cut) => [NAMES[wall], cut, wall] as const)))(
  'walls in %s, cut along %s',
  (name, cut, wall) => {
    const flow = (wall + 1) % 3;
    const size = [1.3, 0.9, 1.1];
    const gap = size[wall];
    const boundaries = [0, 4, Math.round(10 * size[NAMES.indexOf(cut)])];
    const channel = (walls: object, fluid: object) => ({
      units: 'dimensionless',
      domain: { size, spacing: 0.1, cut, walls: { [name]: walls } },
      fluid: { ...unitFluid, ...fluid },
      time: { end: 8, step: 0.1 },
    });

    it('reaches Couette flow from rest', async () => {
      const walls = { low: { velocity: along(flow, -0.25) }, high: { velocity: along(flow, 1) } };
      const { models } = await simulate(channel(walls, {}), { boundaries });
      expect(velocityError(models, (position) => along(flow, -0.25 + (1.25 * position[wall]) / gap))).toBeLessThan(
        1e-10,
      );
    });

    it('reaches Poiseuille flow from rest, and can start from it', async () => {
      const exact = (position: number[]) => along(flow, 4 * position[wall] * (gap - position[wall]));
      const scenario = channel({}, { bodyForce: along(flow, 8) });
      expect(velocityError((await simulate(scenario, { boundaries })).models, exact)).toBeLessThan(1e-10);
      expect(
        velocityError((await simulate(scenario, { set: ['fluid.initial=steady'], steps: 0 })).models, exact),
      ).toBeLessThan(1e-10);
    });

    it('balances a force against the wall by pressure', async () => {
      const { models } = await simulate(channel({}, { bodyForce: along(wall, 3), initial: 'steady' }), { steps: 3 });
      const { pressure } = models[0].fluid;
      const excess = [];
      pressure.forEachValue((index, position) => excess.push(pressure.values[index] / 0.1 - 3 * position[wall]));
      expect(velocityError(models, () => [0, 0, 0])).toBeLessThan(1e-10);
      expect(Math.max(...excess) - Math.min(...excess)).toBeLessThan(1e-9);
    });
  },
);

describe('a Taylor-Green vortex carried by a stream', () => {
  const viscosity = 0.01;
  async function error(cells: number, step: number, end: number) {
    const { models } = await simulate({
      units: 'dimensionless',
      domain: { size: [1, 1, 4 / cells], spacing: 1 / cells },
      fluid: { density: 1, viscosity, initial: ['0.5 + sin(2 pi x) * cos(2 pi y)', '-cos(2 pi x) * sin(2 pi y)', 0] },
      time: { end, step },
    });
    const decay = Math.exp(-8 * Math.PI ** 2 * viscosity * end);
    return velocityError(models, ([x, y]) => {
      const [a, b] = [2 * Math.PI * (x - 0.5 * end), 2 * Math.PI * y];
      return [0.5 + decay * Math.sin(a) * Math.cos(b), -decay * Math.cos(a) * Math.sin(b), 0];
    });
  }

  it('converges at order 2 in h, with the step falling as h squared', async () => {
    const errors = [];
    for (const cells of [16, 32, 64]) {
      errors.push(await error(cells, 1 / cells ** 2, 0.25));
    }
    orders(errors).forEach((order) => expect(Math.abs(order - 2)).toBeLessThan(0.15));
  });
});

it('follows an impulsively started wall at order 2 in h', async () => {
  const errors = [];
  for (const cells of [8, 16, 32]) {
    const { models } = await simulate({
      units: 'dimensionless',
      domain: { size: [2 / cells, 1, 2 / cells], spacing: 1 / cells, walls: { y: { high: { velocity: [1, 0, 0] } } } },
      fluid: unitFluid,
      time: { end: 0.0625, step: 0.125 / cells ** 2 },
    });
    const term = (y: number, mode: number) =>
      (2 * (-1) ** mode * Math.sin(mode * Math.PI * y) * Math.exp(-0.0625 * (mode * Math.PI) ** 2)) / (mode * Math.PI);
    errors.push(
      velocityError(models, ([, y]) => [
        [1, 2, 3, 4, 5, 6, 7, 8].reduce((total, mode) => total + term(y, mode), y),
        0,
        0,
      ]),
    );
  }
  orders(errors).forEach((order) => expect(Math.abs(order - 2)).toBeLessThan(0.15));
});

it('gives the flow rate of a square duct at order 2', async () => {
  // The series solution for a unit square and unit forcing.
  const exact = 0.0351442537387884;
  const errors = [];
  for (const cells of [8, 16, 32]) {
    const domain = { size: [4 / cells, 1, 1], spacing: 1 / cells, cut: 'x', walls: { y: {}, z: {} } };
    const fluid = { ...unitFluid, bodyForce: [1, 0, 0], initial: 'steady' };
    const { series } = await simulate({ units: 'dimensionless', domain, fluid, time: { end: 1 } }, { steps: 0 });
    errors.push(Math.abs(series[0].mean_u_um_s - exact));
  }
  orders(errors).forEach((order) => expect(order).toBeGreaterThan(1.85));
});

it('settles to the creeping flow in a cavity, at steps far beyond the viscous time', async () => {
  const domain = { size: [1, 1, 0.125], spacing: 1 / 16, walls: { x: {}, y: { high: { velocity: [1e-6, 0, 0] } } } };
  const scenario = { units: 'dimensionless', domain, fluid: unitFluid, time: { end: 3000, step: 10 } };
  const [stepped, steady] = [
    await simulate(scenario),
    await simulate(scenario, { set: ['fluid.initial=steady'], steps: 0 }),
  ];
  expect(stepped.series.at(-1).kinetic_energy_pN_um / steady.series[0].kinetic_energy_pN_um).toBeCloseTo(1, 6);
});

it('keeps any flow free of divergence, with the same bits on any slabs, for any size and walls', async () => {
  const triple = (item) => fc.tuple(item, item, item);
  const cases = fc.record({
    cells: triple(fc.integer({ min: 2, max: 15 })),
    walled: triple(fc.boolean()),
    cut: fc.nat(2),
    planes: fc.integer({ min: 8, max: 29 }),
    speeds: fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 2, maxLength: 5 }),
  });
  await fc.assert(
    fc.asyncProperty(cases, async ({ cells, walled, cut, planes, speeds }) => {
      const walls = NAMES.flatMap((name, axis) =>
        walled[axis] ? [[name, { high: { velocity: along((axis + 1) % 3, 'cos(t)') } }]] : [],
      );
      const scenario = {
        units: 'dimensionless',
        domain: { size: cells.with(cut, planes), spacing: 1, cut: NAMES[cut], walls: Object.fromEntries(walls) },
        fluid: { ...unitFluid, bodyForce: [0.1, 't', 0], initial: ['sin(x y + z)', 'cos(y z + x)', 'sin(z x - y)'] },
        time: { end: 0.6, step: 0.2 },
        output: { every: '1 step' },
      };
      const whole = await simulate(scenario);
      const parts = await simulate(scenario, {
        boundaries: planSlabs(new Array(planes).fill(1), speeds.slice(0, planes >> 2)),
      });
      expect(largest(whole.series.map((row) => row.max_divergence_1_s))).toBeLessThan(1e-13);
      expect(whole.series[3].max_speed_um_s).toBeGreaterThan(0.01);
      expect(parts.stateHash).toBe(whole.stateHash);
      expect(parts.series).toEqual(whole.series);
    }),
    { numRuns: 40 },
  );
});

it('gives the same bits when the solve across nodes goes in chunks', async () => {
  const scenario = {
    units: 'dimensionless',
    domain: { size: [17, 50, 47], spacing: 1, cut: 'x' },
    fluid: { ...unitFluid, initial: ['sin(x y + z)', 'cos(y z + x)', 'sin(z x - y)'] },
    time: { end: 0.4, step: 0.2 },
  };
  expect((await simulate(scenario, { boundaries: [0, 4, 8, 13, 17] })).stateHash).toBe(
    (await simulate(scenario)).stateHash,
  );
});
