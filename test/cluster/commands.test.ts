import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadScenario, runScenario } from '../../src/index.js';
import { Command, completeRun, hemogrid, scenarioFile, temporaryFolder } from '../support/command.js';
import { CROSSING, ENDLESS } from '../support/scenarios.js';

it('fills the run folder, and prints progress and a table of phases', async () => {
  const { folder, stdout, summary } = await completeRun('whole-blood', '--nodes', 2, '--steps', 20);
  expect(readdirSync(folder)).toEqual(
    expect.arrayContaining(['scenario.yaml', 'series.csv', 'cells.csv', 'fields.pvd', 'cells.pvd', 'run.log']),
  );
  expect(summary).toMatchObject({ status: 'stopped', steps: 20, nodes: 2, cells: 10, recoveries: 0 });
  expect(Object.keys(summary.phases_s)).toEqual(['interpolate', 'forces', 'spread', 'fluid', 'exchange', 'output']);
  expect(summary.stepping_s).toBeLessThan(summary.wall_s);
  expect(readFileSync(join(folder, 'cells.csv'), 'utf8')).toMatch(
    /^step,time_s,id,type,x_um,y_um,z_um,volume_um3,area_um2,deformation.*\n0,0,0,rbc,/,
  );
  expect(stdout).toMatch(/100% \| t = .* \| step 20/);
  expect(stdout).toMatch(/phase +seconds +ms\/step/);
  expect(stdout).not.toContain('\x1b');
});

it('replaces a run only with --force, and then keeps other files', async () => {
  const scenario = scenarioFile(CROSSING);
  const { folder } = await completeRun(scenario, '--steps', 2);
  writeFileSync(join(folder, 'notes.txt'), 'mine');
  expect(await hemogrid('run', scenario, '--out', folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--force'),
  });
  expect((await hemogrid('run', join(folder, 'scenario.yaml'), '--out', folder, '--force', '--steps', 1)).status).toBe(
    0,
  );
  expect(readdirSync(join(folder, 'fields')).filter((name) => name.endsWith('.pvti'))).toEqual([
    'step-000000000.pvti',
    'step-000000001.pvti',
  ]);
  expect(readFileSync(join(folder, 'notes.txt'), 'utf8')).toBe('mine');
});

it('lists, copies and checks an example', async () => {
  const cwd = temporaryFolder();
  const inFolder = (...parameters) => new Command(parameters, { cwd }).exited;
  expect((await inFolder('examples')).stdout).toMatch(/^whole-blood +Eight red cells/m);
  expect((await inFolder('init', 'whole-blood')).status).toBe(0);
  expect((await inFolder('init', 'whole-blood')).status).toBe(2);
  const { stdout } = await inFolder('check', 'whole-blood.yaml');
  expect(stdout).toMatch(/grid +\d+ x \d+ x \d+[^]*cells +10: 8 rbc[^]*haematocrit +0\.266[^]*step +\S+ us[^]*memory/);
  expect(readdirSync(cwd)).toEqual(['whole-blood.yaml']);
});

describe('bad input exits with 2 before anything starts', () => {
  it.each([
    [['--set', 'fluid.viscosity=3'], 'needs a unit of viscosity'],
    [['--nodes', 9], 'at most 5 nodes'],
    [['--nodes', 'two'], 'whole number'],
    [['--listen', '0.0.0.0:0'], 'HEMOGRID_TOKEN'],
    [['--listen', 'a:b'], 'HOST:PORT'],
    [['--token-file', 'absent'], 'Cannot read absent'],
    [['--nodes', 1, '--set', 'domain.size=[250 um, 250 um, 250 um]'], /Use at least \d+ nodes/],
    [['--frobnicate'], 'unknown option'],
  ])('%j', async (flags, message) => {
    const out = join(temporaryFolder(), 'run');
    const { status, stderr } = await hemogrid('run', scenarioFile(CROSSING), '--out', out, ...flags);
    expect([status, existsSync(out)]).toEqual([2, false]);
    expect(stderr).toMatch(message);
  });

  it('with the file, the line and the cause', async () => {
    const path = scenarioFile('domain:\n  size: [4 um, 4 um, 4 um]\n  spacing: 0.5\ntime: {end: 1 ms}\n');
    expect(await hemogrid('run', path)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`${path}:3:3: domain.spacing: 0.5 needs a unit`),
    });
  });
});

it('serves its status, health and metrics while it runs', async () => {
  const run = new Command(['run', scenarioFile(ENDLESS), '--nodes', 2, '--out', temporaryFolder()]);
  const status = await run.pastStep(20);
  const get = (path) => run.address().then((address) => fetch(`http://${address}${path}`));
  expect(status).toMatchObject({
    state: 'running',
    nodes: [0, 1].map((rank) => ({ rank, host: expect.any(String), pid: expect.any(Number) })),
  });
  expect([(await get('/healthz')).status, (await get('/nothing')).status]).toEqual([200, 404]);
  const metrics = await (await get('/metrics')).text();
  for (const line of [
    /^hemogrid_step [1-9]/m,
    /^hemogrid_simulated_time_seconds 0\.\d/m,
    /^hemogrid_nodes 2$/m,
    /^hemogrid_recoveries_total 0$/m,
    /^# TYPE hemogrid_phase_duration_seconds histogram$/m,
    /^hemogrid_phase_duration_seconds_bucket\{le="\+Inf",phase="spread",rank="0"\} [1-9]/m,
    /^hemogrid_phase_points_total\{phase="interpolate",rank="0"\} [1-9]/m,
    /^hemogrid_sent_bytes_total\{rank="0"\} [1-9]/m,
  ]) {
    expect(metrics).toMatch(line);
  }
});

it('runs as a library, and keeps the name of a cell type as text', async () => {
  const type = '=a,"b" <c>';
  const content = {
    ...CROSSING,
    cellTypes: { [type]: { preset: 'platelet' } },
    cells: [{ ...CROSSING.cells[1], type }],
  };
  const scenario = await loadScenario(scenarioFile(content), ['time.step=2 us']);
  const { summary, series, cells } = await runScenario(scenario, { out: temporaryFolder(), steps: 5 });
  expect([summary.status, series[1].dt_s, cells[1].type]).toEqual(['stopped', 2e-6, type]);
});
