// What the fibre, poroelastic and cytoskeleton models do besides their papers' checks.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { examplePath } from '../../src/scenario/examples.js';
import { load, simulate } from '../support/in-process.js';

const example = (name: string) => readFileSync(examplePath(name), 'utf8');

it('says that no step cures a fibre past its critical viscosity', async () => {
  await expect(simulate(example('viscoelastic-fibre'), { set: ['time.scheme=explicit'] })).rejects.toThrow(
    /point \d+ of "fibre".*time\.scheme: semi-implicit/,
  );
});

it.each([
  ['a standard linear fibre', ['fibres.0.relaxationTime=0.05']],
  [
    'a fibre with a rest length, between walls',
    ['fibres.0.viscosity=0.1', 'fibres.0.restStretch=0.5', 'domain.walls={y: {}}'],
  ],
])('steps %s alike by both schemes', async (_, set) => {
  const travels = [];
  for (const time of ['{end: 0.02, step: 1e-4}', '{end: 0.02, step: 1e-3, scheme: semi-implicit}']) {
    const { cells } = await simulate(example('viscoelastic-fibre'), { set: [...set, `time=${time}`] });
    travels.push(cells[0].high_x_um - cells.at(-1).high_x_um);
  }
  // Both are of first order, and the relaxation takes about 0.1.
  expect([travels[0] > 0.005, Math.abs(travels[1] / travels[0] - 1) < 0.02]).toEqual([true, true]);
});

it.each([
  ['viscoelastic-fibre', ['time={end: 0.05}', 'fibres.0.relaxationTime=0.01']],
  ['viscoelastic-fibre', ['time={end: 0.3, scheme: semi-implicit}']],
  ['poroelastic-bleb', ['time={end: 0.01 s}']],
])('finds a step at which the energy of %s only falls: %j', async (name, set) => {
  const { series } = await simulate(example(name), { set: [...set, 'output.every=5 steps'] });
  const energies = series.map((row) => row.elastic_energy_pN_um);
  expect([energies.length > 3, energies]).toEqual([true, energies.toSorted((left, right) => right - left)]);
});

it('lets a stretched cytoskeleton spring back on the grid, unless it has relaxed first', async () => {
  const deformations = [];
  for (const relaxationTime of [undefined, 0.01]) {
    const { cells } = await simulate({
      model: 'cytoskeleton',
      units: 'dimensionless',
      domain: { size: [4, 4], spacing: 0.25 },
      time: { end: 1 },
      cells: [
        {
          shape: { kind: 'circle', radius: 1 },
          center: [2, 2],
          displacement: ['0.05 * (x - 2)', '-0.05 * (y - 2)'],
          network: { shearModulus: 10, drag: 10, relaxationTime },
        },
      ],
    });
    deformations.push(cells.at(-1).deformation / cells[0].deformation);
  }
  expect([deformations[0] < 0.05, deformations[1] > 0.8]).toEqual([true, true]);
});

it.each([
  ['viscoelastic-fibre', 'fluid.equations=navier-stokes', /time\.scheme: semi-implicit needs/],
  ['viscoelastic-fibre', 'domain.size=[1, 1, 1]', /two values/],
  ['viscoelastic-fibre', 'fibres.0.shape={kind: polar, radius: 0.2 * cos(theta)}', /more than zero for every theta/],
  ['viscoelastic-fibre', 'fibres.0.shape={kind: polygon, corners: [[0, 0], [3, 1], [3, 0], [0, 2]]}', /crosses itself/],
  ['poroelastic-bleb', 'cells.0.network.lameModulus=3 kPa', /always equals the shear modulus/],
  ['poroelastic-bleb', 'cells.0.spacing=0.011 um', /gives a mesh of \d+ points/],
  ['poroelastic-bleb', 'cells.0.network.drag=10', /needs a unit of damping per volume/],
  ['poroelastic-bleb', 'probes=[[40 um, 1 um]]', /outside the domain/],
  ['microchannel', 'cells.0.center=[60 um, 22 um]', /in the channel's wall/],
  ['microchannel', 'channel.width=50 um', /is 50 um at x = 0 um/],
  ['microchannel', 'domain.walls={y: {}}', /does not go with a channel/],
])('refuses %s with %s', async (name, set, message) => {
  await expect(load(example(name), [set])).rejects.toThrow(message);
});
