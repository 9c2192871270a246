import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { examplePath } from '../../src/scenario/examples.js';
import { load, simulate } from '../support/in-process.js';
import { itPasses, itResumes, itRunsExample } from '../support/model-checks.js';
import { quick } from '../validation/models/migration-2d.js';

const EXAMPLE = readFileSync(examplePath('migration-2d'), 'utf8');
const lastOf = async (...set) => (await simulate(EXAMPLE, { set })).series.at(-1);

itPasses(quick);
itResumes('migration-2d', 1, ['time.step=auto', 'solute.pump={front: 1 um/s}', 'output.every=5 steps']);

itRunsExample('migration-2d', ['time={end: 100 s, step: 0.8 s}'], ({ series }) => {
  const last = series.at(-1);
  // The fluid's drag takes a few percent from 0.5934 k_j / θ*.
  expect(last.velocity_x_um_s / 0.03357).toBeCloseTo(0.96, 1);
  expect((last.x_um - 20) / (100 * last.velocity_x_um_s)).toBeCloseTo(1, 1);
  expect(last.loss_aW_um / last.input_aW_um).toBeCloseTo(1, 1);
});

it('crawls alike across the end of the channel, and backwards when the lobes change sign', async () => {
  const sets = ['time.end=20 s', 'solute.pump.extra=0'];
  const forwards = await lastOf(...sets);
  const backwards = await lastOf(...sets, 'cell.center=[0, 25 um]', 'actin.flux={front: -0.8 nm/s, back: -0.8 nm/s}');
  expect(-backwards.x_um / (forwards.x_um - 20)).toBeCloseTo(1, 5);
});

it('pushes on nothing without adhesion or drag', async () => {
  const last = await lastOf('time.end=10 s', 'actin.adhesion=0', 'actin.drag=1e-6 Pa s/um^2');
  expect(Math.abs(last.velocity_x_um_s)).toBeLessThan(1e-5);
});

it('dissolves as much actin as grows', async () => {
  const last = await lastOf('time.end=20 s', 'actin.flux.back=0');
  expect([last.velocity_x_um_s > 0.01, Math.abs(last.actin_correction) < 1e-3]).toEqual([true, true]);
});

it('is stable at its automatic step with the adhesion and permeability of the model in 1D', async () => {
  const last = await lastOf(
    'time={end: 0.5 s, step: auto}',
    'actin={adhesion: 1e4 Pa s/um^2, drag: 1 Pa s/um^2, flux: {front: 1e-6 um/s, back: 1e-6 um/s}}',
    'membrane.permeability=1e-4 um/Pa s',
    'solute={diffusivity: 100 um^2/s, outside: 10 mM}',
  );
  expect(last.velocity_x_um_s / 4.196e-5).toBeCloseTo(1, 1);
});

it.each([
  [['actin.drag=0'], /actin.drag: must be more than zero/],
  [['actin.pressure=1 Pa * sqrt(-x / (1 um))'], /actin.pressure: is not finite at/],
  [['actin.flux.extra=1 um/s / theta'], /actin.flux.extra is not a finite number/],
  [['domain={size: [40 um, 50 um], spacing: 0.1 um}'], /domain.spacing: is too fine for this cell/],
  [['prescribed={flow: [0, 0], membrane: [0, 0]}'], /prescribed/],
])('refuses %j', (sets, message) => expect(load(EXAMPLE, sets)).rejects.toThrow(message));
