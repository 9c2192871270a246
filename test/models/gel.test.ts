import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { examplePath } from '../../src/scenario/examples.js';
import { load, simulate } from '../support/in-process.js';
import { itPasses, itResumes, itRunsExample } from '../support/model-checks.js';
import { quick } from '../validation/models/gel.js';

const EXAMPLE = readFileSync(examplePath('gel-mill'), 'utf8');

/** Nothing in it is symmetric. `x` and `y` name the axes, which lets a test exchange them. */
function stirred(x = 'x', y = 'y') {
  const inOrder = (pair) => (x === 'x' ? pair : pair.reverse());
  return {
    model: 'gel',
    units: 'dimensionless',
    domain: { size: inOrder([1.9, 1.1]), spacing: 0.1, walls: { [y]: {} } },
    density: 1,
    solvent: { viscosity: 0.02, bodyForce: inOrder([`t * cos(4 * ${y})`, `-${x}`]) },
    network: {
      viscosity: 0.1,
      bulkViscosity: 0.05,
      fraction: `0.3 + 0.15 * sin(3 * ${x} + 2 * ${y})`,
      drag: 4,
      osmoticPressure: { scale: 0.3 },
      links: { modulus: 1, ruptureRate: 0.5, initialStress: { xy: `0.1 * ${y}`, [x + x]: 0.2 } },
    },
    bodyForce: inOrder([`sin(5 * ${y} + t)`, 0]),
    time: { end: 0.3, step: 0.02 },
    solver: { tolerance: 1e-11 },
  };
}

const MEASURES = ['kinetic_energy_pN', 'max_network_fraction', 'max_solvent_speed_um_s', 'max_stress_trace_Pa'];

function expectAlike(one, other, gains = [1, 1, 1, 1]) {
  MEASURES.forEach((column, index) =>
    expect(one.series.at(-1)[column] / other.series.at(-1)[column] / gains[index], column).toBeCloseTo(1, 7),
  );
}

describe('gel', () => {
  itPasses(quick);
  itResumes('gel-mill', 2, ['domain.spacing=1/32']);

  itRunsExample('gel-mill', ['domain.spacing=1/24', 'time.end=3.5'], ({ series }) => {
    const at = (time) => series.find((row) => row.time_s >= time - 1e-9);
    expect(at(2.5).max_stress_trace_Pa).toBeGreaterThan(0.1);
    expect(at(3.5).kinetic_energy_pN).toBeLessThan(0.5 * at(2.5).kinetic_energy_pN);
    expect(at(3.5).network_area_um2).toBeCloseTo(at(0).network_area_um2, 13);
  });

  it.each([
    ['x', 1],
    ['y', 0],
  ])('has the same bits on uneven slabs of an odd grid, cut along %s, with a density of %i', async (cut, density) => {
    const set = [`domain.cut=${cut}`, `density=${density}`, 'time.step=auto', 'solver.tolerance=1e-6'];
    const planes = cut === 'x' ? 19 : 11;
    const [whole, parts] = await Promise.all(
      [
        [0, planes],
        [0, 4, planes],
      ].map((boundaries) => simulate(stirred(), { boundaries, set, steps: 13 })),
    );
    expect([parts.stateHash, parts.series]).toEqual([whole.stateHash, whole.series]);
  });

  it('treats the two axes alike, whichever is cut', async () => {
    const plain = await simulate(stirred());
    expectAlike(await simulate(stirred('y', 'x'), { set: ['domain.cut=x'] }), plain);
    expectAlike(await simulate(stirred('y', 'x'), { set: ['domain.cut=y'] }), plain);
  });

  it('damps a wave without inertia at θs k² Ψ′ / (ξ + 3k² (θs μn + θn μs)), and stably with the automatic step', async () => {
    const squared = (2 * Math.PI) ** 2;
    const rate = (0.8 * squared * 3 * (1 / 0.2 + 1 / 0.8 - 4)) / (50 + 3 * squared * (0.8 * 2 + 0.2 * 1));
    const scenario = {
      model: 'gel',
      units: 'dimensionless',
      domain: { size: [1, 0.125], spacing: 1 / 32 },
      density: 0,
      solvent: { viscosity: 1, bulkViscosity: 2 },
      network: { viscosity: 2, bulkViscosity: 4, fraction: '0.2 + 1e-4 * sin(2 * pi * x)', drag: 50 },
      time: { end: 1, step: 0.02 },
    };
    const decayOf = async (...set) => {
      const { series } = await simulate(scenario, { set: ['network.osmoticPressure={scale: 3}', ...set] });
      return (series.at(-1).max_network_fraction - 0.2) / (series[0].max_network_fraction - 0.2);
    };
    // The grid's k² is 0.3% short.
    expect(-Math.log(await decayOf()) / rate).toBeCloseTo(1, 2);
    expect(Math.abs(await decayOf('time={end: 20}'))).toBeLessThan(1e-6);
  });

  it("keeps the automatic step within the links' life", async () =>
    expect((await load(EXAMPLE, ['network.links.ruptureRate=1e4'])).plan.automaticTimeStep).toBe(1e-4));

  it('gives the same run with units', async () => {
    // The units are 10 µm, 0.1 ms and 1 g/cm³, so a stress of 1 is 10 Pa, and an energy for each depth 1000 pN.
    const [x, y, t] = ['(x / (10 um))', '(y / (10 um))', '(t / (0.1 ms))'];
    const force = (formula) => `(1 pN/um^3) * (${formula})`;
    const given = await simulate({
      model: 'gel',
      domain: { size: ['19 um', '11 um'], spacing: '1 um', walls: { y: {} } },
      density: '1 g/cm^3',
      solvent: { viscosity: '0.02 cP', bodyForce: [force(`${t} * cos(4 * ${y})`), force(`-${x}`)] },
      network: {
        viscosity: '0.1 cP',
        bulkViscosity: '0.05 cP',
        fraction: `0.3 + 0.15 * sin(3 * ${x} + 2 * ${y})`,
        drag: '4e-5 pN s/um^4',
        osmoticPressure: { scale: '3 Pa' },
        links: { modulus: '10 Pa', ruptureRate: '5000 1/s', initialStress: { xy: `(1 Pa) * ${y}`, xx: '2 Pa' } },
      },
      bodyForce: [force(`sin(5 * ${y} + ${t})`), 0],
      time: { end: '30 us', step: '2 us' },
      solver: { tolerance: 1e-11 },
    });
    expectAlike(given, await simulate(stirred()), [1000, 1, 1e5, 10]);
  });

  it('resumes only what fits its state', async () => {
    const { definition, settings } = await load(stirred());
    const clashOf = async (set) => definition.clash(settings, (await load(stirred(), [set])).settings, false);
    expect(await clashOf('network.drag=1')).toBeUndefined();
    expect(await clashOf('network={viscosity: 1, fraction: 0.3, drag: 1}')).toMatch(/links cannot be added or removed/);
    expect(await clashOf('domain.walls={}')).toMatch(/walled axes/);
  });

  it.each([
    [['domain.walls.y={low: {velocity: [1, 0]}}'], /velocity: must be 0 in a gel/],
    [['density=0', 'network.drag=0'], /network.drag: must be more than zero without walls/],
    [['density=0', 'solvent.initialVelocity=[1, 0]'], /solvent.initialVelocity: needs a density/],
    [['network.fraction=1'], /network.fraction: .*less than 1/],
    [['network.bodyForce=[log(x - 1), 0]'], /network.bodyForce\[0\]: is not finite/],
    [['solvent.viscosity=0'], /solvent.viscosity/],
    [['domain.spacing=0.5'], /domain.spacing/],
  ])('refuses %j', (sets, message) => expect(load(EXAMPLE, sets)).rejects.toThrow(message));

  it.each([
    [['bodyForce=[sqrt(0.05 - t), 0]'], /bodyForce is not finite at t = /],
    [['time={end: 20, step: 0.5}'], /became unstable.*time.step/s],
  ])('stops at %j', (set, message) => expect(simulate(stirred(), { set })).rejects.toThrow(message));
});
