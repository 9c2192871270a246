import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fluxThrough } from '../../src/models/ion-migration/channels.js';
import { load, simulate } from '../support/in-process.js';
import { itPasses, itResumes, itRunsExample } from '../support/model-checks.js';
import { quick } from '../validation/models/ion-migration.js';

const salt = (valence, permeability) => ({
  valence,
  diffusivity: '10 um^2/s',
  inside: '10 mM',
  outside: '100 mM',
  permeability,
});
const CELL = {
  model: 'ion-migration',
  time: { end: '1 s' },
  domain: { length: '20 um', spacing: '0.5 um' },
  cell: { back: '5.25 um', front: '15 um', permeability: 0 },
  ions: { K: salt(1, '1 um/s'), Cl: salt(-1, '0.1 um/s') },
};

itPasses(quick);
itResumes('ion-migration', 1, ['time.step=5 s']);

itRunsExample('ion-migration', ['domain.spacing=1 um', 'time.step=10 s'], ({ series }) => {
  const [first, turn, last] = [0, 30, 60].map((minute) => series[minute]);
  expect([turn.x_um - first.x_um > 15, turn.x_um - last.x_um > 15]).toEqual([true, true]);
  expect((last.inside_protein_mM * last.length_um) / (120 * 40)).toBeCloseTo(1, 1);
});

it('starts at the potential of Goldman, Hodgkin and Katz', async () => {
  const { series } = await simulate(CELL, { steps: 1 });
  expect(series[0].potential_front_mV).toBeCloseTo(25.852 * Math.log((100 + 1) / (10 + 10)), 3);
});

it("gives the slopes of a channel's flux", () => {
  const size = fc.integer({ min: 1, max: 200 });
  const [jump, valence] = [fc.integer({ min: -30, max: 30 }), fc.integer({ min: -2, max: 2 })];
  const property = fc.property(size, size, jump, valence, (inner, outer, tenths, valence) => {
    const channel = { valence, conductance: 3, permeability: 2, pump: 1 };
    const at = [inner, outer, tenths / 10];
    const flux = (part, shift) => fluxThrough(channel, ...at.with(part, at[part] + shift))[0];
    const slopes = at.map((_, part) => expect.closeTo((flux(part, 1e-5) - flux(part, -1e-5)) / 2e-5, 5));
    expect(fluxThrough(channel, ...at).slice(1)).toEqual(slopes);
  });
  fc.assert(property, { seed: 1 });
});

it('lets an ion into a cell that has none', async () => {
  const tracer = 'ions.dye={valence: 0, diffusivity: 1000 um^2/s, inside: 0, outside: 1 mM, permeability: 1 um/s}';
  const { series } = await simulate(CELL, { set: [tracer, 'domain.clamped=true', 'cell.back=5 um'] });
  expect(series.at(-1).inside_dye_mM).toBeCloseTo(1 - Math.exp(-2 / 10), 2);
});

it.each([
  [['ions.K.inside=11 mM'], /ions: must be a neutral salt, but inside, at x = 5.25 um, they leave a charge of 1 mM/],
  [['ions.K.permeability=1 um/s * side'], /ions.K.permeability: must be finite and not negative, but is -1/],
  [['ions.K.permeability=0', 'ions.Cl.permeability=0'], /the back needs a channel/],
  [['cell.front=19 um'], /needs 3 grid cells/],
  [['cell.front=2 um'], /needs 3 grid cells/],
  [['cell.front=15 um + t * 1 um/s'], /only if cell.prescribedFlow/],
  [['actin.initial=x / (1 um) - 6'], /actin.initial: must be more than zero/],
])('refuses %j', (sets, message) => expect(load(CELL, sets)).rejects.toThrow(message));

it('says when the cell reaches a wall', () =>
  expect(simulate(CELL, { set: ['cell.prescribedFlow=0', 'cell.front=15 um + t * 4 um/s'] })).rejects.toThrow(
    /from 5.25 to 18.\d+ um, needs 3 grid cells/,
  ));
