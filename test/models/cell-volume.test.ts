import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { examplePath } from '../../src/scenario/examples.js';
import { load, simulate } from '../support/in-process.js';
import { itPasses, itResumes, itRunsExample } from '../support/model-checks.js';
import { quick } from '../validation/models/cell-volume.js';

const EXAMPLE = readFileSync(examplePath('cell-volume'), 'utf8');

itPasses(quick);
itResumes('cell-volume', 1);

itRunsExample('cell-volume', ['time.step=0.5 s'], ({ series }) => {
  const at = (time) => series.find(({ time_s }) => time_s === time);
  expect([at(12).volume_um3 < 0.9 * at(10).volume_um3, at(40).volume_um3 > 1.5 * at(19).volume_um3]).toEqual([
    true,
    true,
  ]);
  expect([
    at(10).inside_K_mM > 5 * at(10).inside_Na_mM,
    at(40).inside_K_mM < at(40).inside_Na_mM,
    at(40).pump_amol_s,
  ]).toEqual([true, true, 0]);
});

it('drags carbon dioxide with the water unless the membrane reflects it', async () => {
  const shrunk = async (reflection) => {
    const gas = `carbonDioxide={inside: 1 mM, outside: 1 mM, permeability: 0, dissociation: 1 uM, hydration: 0, reflection: ${reflection}}`;
    return (
      await simulate(EXAMPLE, { set: [gas, 'ions.Na.outside=245 mM', 'ions.Cl.outside=225 mM', 'time.end=1 s'] })
    ).series.at(-1);
  };
  const [open, closed] = [await shrunk(0), await shrunk(1)];
  expect(closed.relative_volume).toBeLessThan(0.8);
  expect([open.inside_CO2_mM, closed.inside_CO2_mM * closed.relative_volume]).toEqual([
    expect.closeTo(1, 9),
    expect.closeTo(1, 9),
  ]);
});

it.each([
  [['ions.K.inside=150 mM'], /leave the cell a charge of 10 mM/],
  [['ions.H.valence=2'], /nhe: needs an ion named H, of valence 1/],
  [['ions.Na.outside=0'], /ions.Na.outside: must be more than zero/],
  [['carbonDioxide.hydration=fast'], /needs a rate|not a known unit/],
  [['pump=1 mM um / t'], /pump: is not finite/],
])('refuses %j', (sets, message) => expect(load(EXAMPLE, sets)).rejects.toThrow(message));

it('says when the bath runs out, or an ion runs dry', async () => {
  await expect(simulate(EXAMPLE, { set: ['ions.K.outside=5 mM * (1 - t / (1 s))'] })).rejects.toThrow(
    /K outside is not a positive number at t = 1/,
  );
  const dry = ['pump=1 M um/s', 'ions.Na.conductance=0', 'nhe.rate=0', 'nkcc.rate=0'];
  await expect(simulate(EXAMPLE, { set: dry })).rejects.toThrow(/has no state after .* runs dry/);
});
