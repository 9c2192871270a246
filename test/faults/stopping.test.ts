import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Command, hemogrid, isAlive, scenarioFile, summaryOf, temporaryFolder, until } from '../support/command.js';
import { CROSSING, ENDLESS } from '../support/scenarios.js';

async function running(...flags) {
  const folder = temporaryFolder();
  const run = new Command(['run', scenarioFile(ENDLESS), '--nodes', 3, '--threads', 2, '--out', folder, ...flags]);
  const pids = (await run.pastStep()).nodes.map(({ pid }) => pid);
  return { run, folder, pids };
}

it('stops in good order on Ctrl-C, and leaves no process', async () => {
  const { run, folder, pids } = await running();
  process.kill(-run.child.pid, 'SIGINT');
  expect((await run.exited).status).toBe(75);
  expect(summaryOf(folder)).toMatchObject({ status: 'stopped', stateHash: expect.any(String) });
  expect(pids.filter(isAlive)).toEqual([]);
});

it('stops on Ctrl-C while its nodes are still starting', async () => {
  const run = new Command(['run', scenarioFile(ENDLESS), '--nodes', 2, '--out', temporaryFolder()]);
  await run.address();
  process.kill(-run.child.pid, 'SIGINT');
  expect((await run.exited).status).toBe(75);
});

it('leaves no node when the coordinator is killed outright', async () => {
  const { run, pids } = await running();
  run.child.kill('SIGKILL');
  expect(await until(() => !pids.some(isAlive), 10)).toBe(true);
});

it('reports an unstable run from whichever node sees it', async () => {
  const folder = temporaryFolder();
  const { status, stderr } = await hemogrid(
    'run',
    scenarioFile(CROSSING),
    '--nodes',
    3,
    '--out',
    folder,
    '--set',
    'time.step=30 us',
  );
  expect([status, summaryOf(folder).status]).toEqual([1, 'failed']);
  expect(stderr).toMatch(/unstable after step \d+ [^]*--set time\.step=\d/);
});

it('ends the run when its output cannot be written', async () => {
  const { run, folder } = await running('--set', 'output.every=100 steps');
  await until(() => {
    try {
      rmSync(join(folder, 'fields'), { recursive: true, force: true });
      writeFileSync(join(folder, 'fields'), '');
      return true;
    } catch {
      return false;
    }
  });
  expect(await run.exited).toMatchObject({ status: 1, stderr: expect.stringContaining('Cannot write the output') });
});

it('refuses a node with the wrong token, and carries on waiting', async () => {
  const env = { HEMOGRID_TOKEN: 'right' };
  const coordinator = new Command(
    ['coordinator', scenarioFile(CROSSING), '--nodes', 1, '--steps', 2, '--out', temporaryFolder()],
    { env },
  );
  const parameters = ['node', '--join', `ws://${await coordinator.address()}`];
  for (const other of [{}, { HEMOGRID_TOKEN: 'wrong' }]) {
    expect(await new Command(parameters, { env: other }).exited).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('refused this node'),
    });
  }
  expect((await new Command(parameters, { env }).exited).status).toBe(0);
  expect((await coordinator.exited).status).toBe(0);
});
