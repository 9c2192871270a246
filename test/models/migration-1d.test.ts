import fc from 'fast-check';
import { expect, it } from 'vitest';
import { rootOfRising } from '../../src/numerics/root.js';
import { load, simulate } from '../support/in-process.js';
import { itPasses, itResumes, itRunsExample } from '../support/model-checks.js';
import { quick } from '../validation/models/migration-1d.js';

const CELL = { model: 'migration-1d', time: { end: '1 s' } };

itPasses(quick);
itResumes('migration-1d', 1);

itRunsExample('migration-1d', ['time.step=10 s'], ({ series }) => {
  const [first, last] = [series[0], series.at(-1)];
  // A cell that grips goes at nearly the actin's speed, and one that cannot goes with its water.
  expect(first.speed_um_s / 0.025).toBeCloseTo(1, 1);
  expect(last.speed_um_s / last.water_flux_um_s).toBeCloseTo(20 / (20 + 2 / 3), 2);
});

it('balances its power and its forces for any parameters', async () => {
  const size = (low, high) => fc.integer({ min: 10 * low, max: 10 * high }).map((tenths) => 10 ** (tenths / 10));
  const signed = (most) => fc.integer({ min: -20, max: 20 }).map((part) => (most * part) / 20);
  const end = fc.record({
    pump: signed(30).map((value) => `${value} mM um/s`),
    channels: size(0, 2).map((value) => `${value} um/s`),
    permeability: size(-5, -3).map((value) => `${value} um/Pa s`),
    resistance: size(0, 5).map((value) => `${value} Pa s/um`),
    concentration: signed(20).map((value) => `${320 + value} mM`),
    load: signed(500).map((value) => `${value} Pa`),
  });
  await fc.assert(
    fc.asyncProperty(end, end, size(0, 5), size(-1, 3), signed(1), async (front, back, adhesion, drag, flux) => {
      const actin = { flux: `${flux} nm/s`, adhesion: `${adhesion} Pa s/um^2`, drag: `${drag} Pa s/um^2` };
      const { series, tables } = await simulate({ ...CELL, cell: { intervals: 800 }, front, back, actin });
      const [{ input_aW, loss_aW, speed_um_s }] = series;
      const [atBack, atFront] = [0, 800].map(
        (point) => tables.profile[point].pressure_Pa + tables.profile[point].actin_pressure_Pa,
      );
      expect(input_aW / loss_aW).toBeCloseTo(1, 4);
      expect((atBack - atFront) / (adhesion * 50 * (0.02 * speed_um_s - flux / 1000))).toBeCloseTo(1, 3);
    }),
    { seed: 1, numRuns: 20 },
  );
});

it('finds roots at any distance, and says when there is none', () => {
  expect([1e-30, -3, 1e20].map((root) => rootOfRising((x) => x ** 3 - root ** 3, 0, 1e-31) / root)).toEqual(
    [1, 1, 1].map((one) => expect.closeTo(one, 14)),
  );
  expect([rootOfRising(Math.atan, 0, 1), rootOfRising((x) => 2 + Math.atan(x), 0, 1)]).toEqual([0, NaN]);
});

it.each([
  [['back.pump=1 M mm/s'], /back.pump: the pumps take out more/],
  [['front.channels=0', 'back.channels=0'], /one end needs channels/],
  [['actin.adhesion=-1 Pa s/um^2'], /actin.adhesion: must be finite and not negative, but is -1/],
  [['actin.activeStress=1 Pa um / x'], /not finite at x = 0/],
  [['temperature=37'], /needs a unit of temperature/],
])('refuses %j', (sets, message) => expect(load(CELL, sets)).rejects.toThrow(message));

it('names the time at which a sweep leaves the steady states', () =>
  expect(simulate(CELL, { set: ['cell.diffusivity=1 um^2/s - t * 1 um^2/s^2'] })).rejects.toThrow(
    'At t = 1 s, cell.diffusivity: must be more than zero',
  ));
