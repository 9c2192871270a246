import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { examplePath } from '../../src/scenario/examples.js';
import { load, simulate } from '../support/in-process.js';
import { itPasses, itResumes, itRunsExample } from '../support/model-checks.js';
import { largest } from '../support/numbers.js';
import { quick } from '../validation/models/mucus.js';

const EXAMPLE = readFileSync(examplePath('mucus-swelling'), 'utf8');

itPasses(quick);
itResumes('mucus-swelling', 1, ['front.fit=[0, 1 s]']);

itRunsExample(
  'mucus-swelling',
  ['time.end=0.8 s', 'domain.spacing=0.25 um', 'output.every=1 steps'],
  ({ series, tables }) => {
    // Sodium takes the place of calcium, and the rate is that of a line through the rows in the window.
    expect([series[0].crosslinked > 0.6, series.at(-1).crosslinked < 0.01, series.at(-1).front_um > 15]).toEqual([
      true,
      true,
      true,
    ]);
    const rows = series.filter(({ time_s }) => time_s >= 0.2 && time_s <= 0.8);
    const middle = rows.reduce((sum, { time_s }) => sum + time_s, 0) / rows.length;
    const moment = (valueOf) => rows.reduce((sum, row) => sum + (row.time_s - middle) * valueOf(row), 0);
    const slope = moment(({ front_um }) => Math.log(1 / front_um - 1 / 25)) / moment(({ time_s }) => time_s);
    expect(series.at(-1).swelling_rate_1_s).toBeCloseTo(-slope, 2);
    expect(tables.profile.every((row) => row.dissolved_Ca_mM > 0 && row.bound_Na_mM > 0 && row.crosslinked <= 1)).toBe(
      true,
    );
  },
);

it("gives a pressure that balances the network's forces too", async () => {
  const { tables } = await simulate(EXAMPLE, {
    steps: 1,
    set: [
      'ions={}',
      'network.sites=0',
      'network.viscosity=0',
      'gel={fraction: 0.3, share: (1 + cos(pi x / (25 um))) / 2}',
      'bath={fraction: 0.1}',
    ],
  });
  const rows = tables.profile.filter(({ step }) => step === 0);
  const potential = ({ fraction, pressure_Pa }) =>
    1000 * (Math.log(fraction) / 6 - (5 / 6) * (1 - fraction) - 22.5 * (1 - fraction) ** 2) + pressure_Pa;
  const drags = rows.map((row) => 80 * (1 - row.fraction) * (row.network_velocity_um_s - row.solvent_velocity_um_s));
  const residuals = rows
    .slice(2)
    .map((row, index) => drags[index + 1] + (potential(row) - potential(rows[index])) / 0.25);
  expect(largest(residuals) / largest(drags)).toBeLessThan(1e-3);
});

it('keeps any gel and bath neutral, positive and whole', async () => {
  const size = (low, high) => fc.integer({ min: 10 * low, max: 10 * high }).map((tenths) => 10 ** (tenths / 10));
  const cases = fc.record({
    sodium: size(-1, 3),
    calcium: size(-2, 1),
    sites: size(1, 3),
    on: size(2, 5),
    fraction: fc.integer({ min: 5, max: 70 }),
  });
  await fc.assert(
    fc.asyncProperty(cases, async ({ sodium, calcium, sites, on, fraction }) => {
      const { series, tables } = await simulate(EXAMPLE, {
        set: [
          'domain.spacing=0.5 um',
          'time.end=20 ms',
          `network.sites=${sites} mM`,
          `ions.Mg={valence: 2, diffusivity: 700 um^2/s, binding: {on: ${on} 1/mM s, off: 100 1/s}}`,
          `gel.fraction=${fraction / 100}`,
          `gel.totals={Mg: ${sites / 2} mM}`,
          `bath.totals={Na: ${sodium} mM, Ca: ${calcium} mM}`,
        ],
      });
      const last = series.at(-1);
      expect(
        largest(['Na', 'Ca', 'Mg', 'Cl'].map((name) => last[`mean_${name}_mM`] / series[0][`mean_${name}_mM`] - 1)),
      ).toBeLessThan(1e-9);
      expect(last.max_charge_mM / last.mean_Cl_mM).toBeLessThan(1e-9);
      const amounts = tables.profile.flatMap((row) =>
        Object.keys(row)
          .filter((key) => key.endsWith('_mM'))
          .map((key) => row[key]),
      );
      expect(Math.min(...amounts)).toBeGreaterThan(-1e-9);
    }),
    { seed: 1, numRuns: 15 },
  );
});

it.each([
  [['domain.spacing=0.3 um'], /domain.spacing: must divide the length/],
  [['gel.share=x / (1 um)'], /gel.share: must be from 0 to 1, and is 1.06 at x = 1.06 um/],
  [['gel.totals.Ca=1 mM'], /gel.totals: .* a charge of -47 mM. Cl would add to it/],
  [['bath={fraction: 1e-9, totals: {Na: 20 mM, Cl: 10 mM}}'], /a charge of 10 mM. Change them/],
  [['bath.totals.Nacl=1 mM'], /"Nacl" is not among the ions/],
  [['bath.balance=Na'], /no total of its own/],
  [['bath.totals={}', 'network.sites=0'], /needs some charged ions/],
  [['ions.Cl.binding={on: 1 1/M s, off: 1 1/s}'], /only an ion of valence 1 or 2/],
  [['ions.Na.binding.on=5 1/s'], /this is a rate of binding/],
  [['output.fields.include=[fractions]'], /Did you mean "fraction"/],
])('refuses %j', (sets, message) => expect(load(EXAMPLE, sets)).rejects.toThrow(message));

it('says when a step is too large', () =>
  expect(simulate(EXAMPLE, { set: ['time.step=50 ms'] })).rejects.toThrow(
    /became unstable .* Set a smaller time.step/,
  ));
