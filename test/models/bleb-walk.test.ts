import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { examplePath } from '../../src/scenario/examples.js';
import { load, simulate } from '../support/in-process.js';
import { itPasses, itResumes, itRunsExample } from '../support/model-checks.js';
import { quick } from '../validation/models/bleb-walk.js';

const EXAMPLE = readFileSync(examplePath('bleb-walk'), 'utf8');
const STRIP = 'strip={length: 10 um, spacing: 1 um, tension: 1}';

itPasses(quick);
// One thread takes all five paths in the unbroken run, and two share them in the resumed one.
itResumes('bleb-walk', 1, ['noise.paths=5']);

itRunsExample('bleb-walk', ['noise.paths=3', 'time={end: 300 s, step: 0.1 s, substeps: 25}'], ({ series }) => {
  const last = series.at(-1);
  expect(last.mean_front_blebs).toBeGreaterThan(2 * last.mean_back_blebs);
  expect(last.mean_nucleus_um).toBeGreaterThan(4);
  expect(last.renewal_mean_um / last.mean_nucleus_um).toBeCloseTo(1, 0);
});

itRunsExample('bleb-strip', ['strip.spacing=4 um', 'time={end: 20 s, step: 1 s, substeps: 100}'], ({ series }) => {
  const shares = series.map(({ open_share }) => open_share);
  expect([shares[0] < 0.1, shares[10] > 0.2, shares[20] > shares[10] + 0.1]).toEqual([true, true, true]);
});

it('gives a path its own noise, whatever the size of the ensemble', async () => {
  const ends = async (...set) =>
    (await simulate(EXAMPLE, { set, steps: 5 })).cells.filter(({ step }) => step === 5).map((row) => row.front_cortex);
  const [two, three] = [await ends('noise.paths=2'), await ends('noise.paths=3')];
  expect(three.slice(0, 2)).toEqual(two);
  expect(new Set([...three, ...(await ends('noise.paths=2', 'noise.seed=2'))]).size).toBe(5);
});

it('keeps a cell with unequal ends and a cortex of some length at rest', async () => {
  const { series } = await simulate({
    model: 'bleb-walk',
    time: { end: '10 s' },
    front: { cortexLength: 0.1, pressure: 0.08 },
    back: { cortexLength: 0.2, assembly: 32 },
  });
  for (const column of ['nucleus_um', 'front_adhesion', 'back_adhesion', 'front_membrane_um', 'back_cortex_um']) {
    expect(series.at(-1)[column]).toBeCloseTo(series[0][column], 9);
  }
});

it.each([
  [['front.contractility=0.5'], /front: has no rest/],
  [['form=point'], /front: is an end of a cell/],
  [[STRIP], /strip: needs form: strip/],
  [['form=strip', 'front={}', 'back={}', STRIP, 'strip.spacing=3 um'], /does not divide/],
  [['initial.adhesion=-1'], /initial.adhesion: must be from 0/],
  [['initial.cortex=0'], /initial.cortex: must be over 0/],
  [['noise.adhesions=1000000000'], /noise.adhesions: gives up to/],
  [['blebs.closedGap=0.6'], /must be less than openGap/],
])('refuses %j', (sets, message) => expect(load(EXAMPLE, sets)).rejects.toThrow(message));

it('says when the step is too long', async () => {
  const coarse = { model: 'bleb-walk', time: { end: '100 s', step: '2 s' }, initial: { adhesion: 3 } };
  expect((await load(coarse)).plan.warnings).toEqual([expect.stringMatching(/2000 times the automatic/)]);
  await expect(simulate(coarse)).rejects.toThrow(/became unstable .* adhesions became negative/);
});
