import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { examplePath } from '../../src/scenario/examples.js';
import { load, simulate } from '../support/in-process.js';
import { itPasses, itResumes, itRunsExample } from '../support/model-checks.js';
import { quick } from '../validation/models/bleb-2d.js';

const EXAMPLE = readFileSync(examplePath('bleb-2d'), 'utf8');

itPasses(quick);
itResumes('bleb-2d', 1, ['domain.spacing=1 um']);

itRunsExample('bleb-2d', ['domain.spacing=1 um', 'time.end=30 s'], ({ series }) => {
  const gaps = series.map(({ max_gap_um }) => max_gap_um);
  expect(Math.max(...gaps)).toBeGreaterThan(3);
  expect(gaps.at(-1)).toBeLessThan(0.5);
  expect(series.at(-1).x_um).toBeGreaterThan(12.1);
});

it('rounds an ellipse, and keeps its mirror symmetries and, with no permeability, its area', async () => {
  const shape = 'initial={shape: {kind: ellipse, radii: [9 um, 7 um]}, spacing: 0.394 um}';
  const set = [shape, 'membrane={bending: 0.2 Pa, permeability: 0}', 'domain.spacing=0.75 um', 'time.end=1 s'];
  const { series } = await simulate(EXAMPLE, { set });
  const [first, last] = [series[0], series.at(-1)];
  expect(last.radius_range_um).toBeLessThan(0.95 * first.radius_range_um);
  expect([last.x_um, last.y_um]).toEqual([expect.closeTo(12, 6), expect.closeTo(12, 6)]);
  expect(last.area_um2 / first.area_um2).toBeCloseTo(1, 2);
});

it('warns of wrinkles only where the membrane is compressed and limp', async () => {
  const warnings = async (...sets) => (await load(EXAMPLE, sets)).plan.warnings.join();
  expect(await warnings('membrane={}')).toMatch(/compressed, by 54 pN\/um, and will wrinkle/);
  expect([await warnings(), await warnings('membrane={osmoticFlow: 0.06 um/s}')]).toEqual(['', '']);
});

it.each([
  [['domain.size=[12 um, 24 um]'], /domain.size: is too small in x/],
  [['domain.walls={y: {}}', 'initial.center=[12 um, 5 um]'], /across a wall in y/],
  [['adhesion.onRate=1 1/um^2 s'], /adhesion: cannot hold the cortex/],
  [['membrane.osmoticFlow=2 um/s'], /membrane.osmoticFlow: over the permeability/],
  [['initial.gap=9 um'], /initial.gap: of 9 um leaves no room/],
  [['initial.spacing=1 nm'], /initial.spacing: gives \d+ markers/],
  [['initial.cortex=cos(theta)'], /initial.cortex: must be over 0/],
  [['fluid.bodyForce=[1 Pa s/um / t, 0]'], /fluid.bodyForce: is not a finite/],
])('refuses %j', (sets, message) => expect(load(EXAMPLE, sets)).rejects.toThrow(message));

it('says when the step is too long', () =>
  expect(simulate(EXAMPLE, { set: ['time.step=20 ms'] })).rejects.toThrow(/became unstable .* the membrane/));
