// Whatever happens to a run, it ends with the bits and the tables of an unbroken one.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import {
  Command,
  completeRun,
  hemogrid,
  isAlive,
  scenarioFile,
  summaryOf,
  temporaryFolder,
  until,
} from '../support/command.js';
import { SMALL } from '../support/small-case.js';

const env = { HEMOGRID_TOKEN: 'shared secret' };
const outputOf = (folder: string) =>
  ['series.csv', 'cells.csv', 'profile.csv', 'fields.pvd'].map((name) => readFileSync(join(folder, name), 'utf8'));
const checkpointsOf = (folder: string) => readdirSync(join(folder, 'checkpoints')).sort();

let unbroken: Promise<{ stateHash: string; output: string[] }>;

async function expectUnbroken(folder: string, { sameRows = true } = {}) {
  unbroken ??= completeRun(scenarioFile(SMALL), '--threads', 1).then((run) => ({
    stateHash: run.summary.stateHash,
    output: outputOf(run.folder),
  }));
  const { stateHash, output } = await unbroken;
  expect(summaryOf(folder)).toMatchObject({ status: 'completed', stateHash });
  // A run that is stopped also writes the step where it stops.
  const rowsOf = (text: string, index: number) =>
    text.split('\n').filter((row) => sameRows || output[index].includes(row));
  expect(outputOf(folder).map(rowsOf)).toEqual(output.map((text) => text.split('\n')));
}

async function started(...flags) {
  const folder = temporaryFolder();
  const run = new Command(['run', scenarioFile(SMALL), '--nodes', 2, '--threads', 1, '--out', folder, ...flags]);
  return { run, folder, pids: (await run.pastStep(110)).nodes.map(({ pid }) => pid) };
}

async function byHand(count: number, ...flags) {
  const folder = temporaryFolder();
  const run = new Command(['coordinator', scenarioFile(SMALL), '--nodes', count, '--out', folder, ...flags], { env });
  const url = `ws://${await run.address()}`;
  const addNode = (...more) => new Command(['node', '--join', url, '--threads', 1, ...more], { env });
  return { run, folder, addNode, nodes: Array.from({ length: count }, () => addNode()) };
}

async function resume(folder: string, ...flags) {
  const result = await hemogrid('resume', folder, ...flags);
  expect(result).toMatchObject({ status: 0, stderr: '' });
  return result;
}

describe('a run ends as an unbroken one does', () => {
  it('when it is moved, and resumed on other nodes and threads', async () => {
    const { folder } = await completeRun(scenarioFile(SMALL), '--nodes', 2, '--steps', 333, '--set', 'time.end=4 ms');
    const moved = join(temporaryFolder(), 'moved');
    renameSync(folder, moved);
    await resume(moved, '--nodes', 3, '--threads', 2, '--steps', 418, '--set', 'time.end=5 ms');
    await resume(moved, '--nodes', 1);
    await expectUnbroken(moved, { sameRows: false });
    expect(checkpointsOf(moved)).toHaveLength(2);
  });

  it('when a node is killed', async () => {
    const { run, folder, pids } = await started();
    process.kill(pids[1], 'SIGKILL');
    expect((await run.exited).stdout).toMatch(
      new RegExp(`Node 1 \\(.*pid ${pids[1]}\\) was lost after step \\d+: it closed`),
    );
    expect([summaryOf(folder).recoveries, pids.filter(isAlive)]).toEqual([1, []]);
    await expectUnbroken(folder);
  });

  it('when a node is frozen, replaced by a spare, and thawed', async () => {
    const { run, folder, nodes, addNode } = await byHand(2, '--heartbeat-timeout', 3);
    const spare = addNode('--spare');
    await run.pastStep(10);
    nodes[0].child.kill('SIGSTOP');
    await run.says(/has not answered for 3 s[^]*Running from step \d+ on 2 nodes/);
    nodes[0].child.kill('SIGCONT');
    await nodes[0].says(/Trying to join it again/);
    expect([(await run.exited).status, (await spare.exited).status, summaryOf(folder).recoveries]).toEqual([0, 0, 1]);
    await expectUnbroken(folder);
  });

  it('when a node joins late', async () => {
    const { run, folder, addNode } = await byHand(1, '--set', 'time.end=1 s');
    await run.pastStep(10);
    addNode();
    await run.says(/Running from step [1-9]\d* on 2 nodes/);
    run.child.kill('SIGTERM');
    await run.exited;
    const { steps, stateHash, nodes, recoveries } = summaryOf(folder);
    const straight = await completeRun(scenarioFile(SMALL), '--set', 'time.end=1 s', '--steps', steps, '--threads', 1);
    expect([nodes, recoveries, stateHash]).toEqual([2, 0, straight.summary.stateHash]);
    expect(outputOf(folder)).toEqual(outputOf(straight.folder));
  });

  it('when the coordinator is killed, and its nodes rejoin the resumed run', async () => {
    const { run, folder, nodes } = await byHand(2);
    await run.pastStep(110);
    run.child.kill('SIGKILL');
    await run.exited;
    const again = new Command(['resume', folder, '--remote', '--nodes', 2, '--listen', await run.address()], { env });
    expect((await Promise.all([again, ...nodes].map(({ exited }) => exited))).map(({ status }) => status)).toEqual([
      0, 0, 0,
    ]);
    await expectUnbroken(folder);
  });

  it('when it is killed in the middle of writing a checkpoint', async () => {
    const { run, folder } = await started();
    // A pipe in place of the file holds the writer up once it is full, with the checkpoint half written.
    const pipe = join(folder, 'checkpoints', 'step-000000500.checkpoint.partial');
    execFileSync('mkfifo', [pipe]);
    const half = execFileSync('head', ['-c', '20000', pipe], { timeout: 60_000 });
    run.child.kill('SIGKILL');
    await run.exited;
    rmSync(pipe, { force: true });
    writeFileSync(pipe, half);
    expect((await resume(folder)).stdout).toContain('Running from step 400');
    expect(existsSync(pipe)).toBe(false);
    await expectUnbroken(folder);
  });

  it('when its newest checkpoint is damaged and a row is torn', async () => {
    const { folder } = await completeRun(scenarioFile(SMALL), '--steps', 450);
    const newest = join(folder, 'checkpoints', checkpointsOf(folder)[1]);
    truncateSync(newest, statSync(newest).size - 1);
    writeFileSync(join(folder, 'series.csv'), '460,0.00', { flag: 'a' });
    expect((await resume(folder, '--nodes', 2)).stdout).toMatch(
      /Cannot use the checkpoint .*450[^]*Running from step 400/,
    );
    await expectUnbroken(folder);
  });

  it.each(['SIGTERM', 'SIGUSR1'])('when %s reaches every process at once', async (signal) => {
    const { run, folder, pids } = await started();
    [...pids, run.child.pid].forEach((pid) => process.kill(pid, signal));
    expect((await run.exited).status).toBe(75);
    expect(checkpointsOf(folder)[1]).toContain(`0${summaryOf(folder).steps}.checkpoint`);
    await resume(folder);
    await expectUnbroken(folder, { sameRows: false });
  });

  it('when a checkpoint could not be written', async () => {
    const { run, folder } = await started();
    const obstacle = join(folder, 'checkpoints', 'step-000000500.checkpoint.partial');
    mkdirSync(obstacle);
    expect(await run.exited).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Cannot write the output[^]*checkpoint at step 400/),
    });
    rmSync(obstacle, { recursive: true });
    await resume(folder);
    await expectUnbroken(folder);
  });
});

it('keeps a second run out of its folder', async () => {
  const folder = temporaryFolder();
  const run = new Command(['run', scenarioFile(SMALL), '--threads', 1, '--out', folder, '--set', 'time.end=9 s']);
  await run.address();
  for (const parameters of [
    ['resume', folder],
    ['run', 'whole-blood', '--out', folder, '--force'],
  ]) {
    expect(await hemogrid(...parameters)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Another run is writing'),
    });
  }
});

it('writes checkpoints by the wall clock, and stops at its limit', async () => {
  const [folder, timed] = [temporaryFolder(), temporaryFolder()];
  const endless = scenarioFile({ ...SMALL, time: { end: '9 s' }, checkpoint: { wallClock: '1 s' } });
  const run = new Command(['run', endless, '--threads', 1, '--out', folder]);
  await run.address();
  await until(() => readFileSync(join(folder, 'run.log'), 'utf8').match(/Checkpoint at step/g)?.length > 2);
  run.child.kill('SIGTERM');
  expect((await hemogrid('run', endless, '--threads', 1, '--out', timed, '--max-wall', '5s')).status).toBe(75);
});

it('reports the step and hash of its checkpoint when it is stopped with no nodes left', async () => {
  const { run, folder, nodes } = await byHand(1, '--set', 'time.end=9 s');
  await run.pastStep(110);
  nodes[0].child.kill('SIGKILL');
  await run.says(/Going back/);
  run.child.kill('SIGTERM');
  expect((await run.exited).status).toBe(75);
  const { steps, stateHash } = summaryOf(folder);
  const { summary } = await completeRun(scenarioFile(SMALL), '--threads', 1, '--set', 'time.end=9 s', '--steps', steps);
  expect([steps % 100, stateHash]).toEqual([0, summary.stateHash]);
});

it('ends with the cause when nodes keep failing at one place', async () => {
  const folder = temporaryFolder();
  const run = new Command([
    'run',
    scenarioFile(SMALL),
    '--threads',
    1,
    '--out',
    folder,
    '--set',
    'time.end=9 s',
    '--set',
    'checkpoint={}',
  ]);
  await run.pastStep();
  for (let count = 1; count <= 5; count++) {
    await until(() => run.stdout.split('Running from').length > count);
    process.kill((await run.status()).nodes[0].pid, 'SIGKILL');
  }
  expect(await run.exited).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/failed 5 times after the checkpoint at step 0.*closed its connection/),
  });
});

it('gives up after the stated time when no node is left, and nodes give up on a coordinator', async () => {
  const { run, nodes, addNode } = await byHand(1, '--wait', 1, '--set', 'time.end=9 s');
  await run.pastStep();
  nodes[0].child.kill('SIGKILL');
  expect(await run.exited).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('needs 1 node, and after 1 s it has 0'),
  });
  expect(await addNode('--wait', 1).exited).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('No coordinator answered'),
  });
});

it('prints the command that carries an unstable run on', async () => {
  const folder = join(temporaryFolder(), "it's here");
  const { status, stderr } = await hemogrid(
    'run',
    scenarioFile(SMALL),
    '--out',
    folder,
    '--set',
    'time={end: 3 ms, step: 40 us}',
    '--set',
    'checkpoint.every=5 steps',
  );
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/unstable after step \d+ .* of cell 0 \(platelet\) at \(/),
  ]);
  const words = execFileSync('sh', ['-c', `printf '%s\\n' ${/hemogrid (resume .*)/.exec(stderr)[1]}`], {
    encoding: 'utf8',
  });
  expect((await hemogrid(...words.trim().split('\n'))).status).toBe(0);
  expect(summaryOf(folder)).toMatchObject({ status: 'completed' });
});

it("starts from another run's state, with a new cell and a new drive", async () => {
  const first = await completeRun(scenarioFile(SMALL), '--steps', 50);
  const added = { type: 'platelet', center: ['0.5 um', '4 um', '2 um'], axis: [0, 1, 0] };
  const scenario = scenarioFile({
    ...SMALL,
    from: first.folder,
    cells: [...SMALL.cells, added],
    fluid: { bodyForce: [0, 0, '1 pN/um^3'] },
  });
  expect(
    await hemogrid('check', scenario, '--set', 'cells.0.type=rbc', '--set', 'cellTypes.rbc.shape.radius=1 um'),
  ).toMatchObject({ status: 2, stderr: expect.stringContaining('must be as they were') });
  const branch = await completeRun(scenario, '--nodes', 2, '--steps', 90);
  const rowsOf = ({ folder }) =>
    readFileSync(join(folder, 'cells.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((row) => row.split(','));
  expect(rowsOf(branch)[0].slice(0, 4)).toEqual(rowsOf(first).at(-1).slice(0, 4));
  expect(Number(rowsOf(branch)[0][4])).toBeCloseTo(Number(rowsOf(first).at(-1)[4]), 3);
  expect(rowsOf(branch).at(-1).slice(2, 3)).toEqual(['1']);
  expect(Number(rowsOf(branch).at(-1)[6])).toBeGreaterThan(2.2);
  rmSync(first.folder, { recursive: true });
  expect((await completeRun(join(branch.folder, 'scenario.yaml'), '--steps', 90)).summary.stateHash).toBe(
    branch.summary.stateHash,
  );
});
