// npm run chaos [faults] [seed]: random faults across runs. It fails on a hang, a wrong hash, or a lost or doubled row.
import { existsSync, readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../dist/src/numerics/random.js';
import { SMALL } from '../support/small-case.js';
import { addressOf, scratch, start, statusAt, summaryOf, until, writeScenario } from './processes.js';

const [total = 50, seed = 1] = process.argv.slice(2).map(Number);
const FAULTS_IN_A_RUN = 10;
const random = new Random(seed);
const scenario = writeScenario({ ...SMALL, time: { end: '100 s' }, checkpoint: { every: '15 steps' } });

class Run {
  nodes = [];

  constructor(folder) {
    this.folder = folder;
  }

  async begin() {
    this.coordinator = start('coordinator', scenario, '--nodes', 2, '--out', this.folder, '--heartbeat-timeout', 3);
    this.address = await addressOf(this.coordinator);
    [1, 2].forEach(() => this.addNode());
  }

  addNode() {
    this.nodes.push(start('node', '--join', this.address, '--threads', 1 + random.below(2)));
  }

  takeNode() {
    const [node] = this.nodes.splice(random.below(this.nodes.length), 1);
    if (this.nodes.length === 0) {
      this.addNode();
    }
    return node;
  }

  async restart(signal, meanwhile) {
    this.coordinator.child.kill(signal);
    await until(
      'the coordinator to exit',
      () => this.coordinator.child.exitCode !== null || this.coordinator.child.signalCode,
    );
    meanwhile?.();
    if (signal !== 'SIGKILL') {
      this.nodes.splice(0).forEach(({ child }) => child.kill('SIGKILL'));
      [1, 2].forEach(() => this.addNode());
    }
    this.coordinator = start(
      'resume',
      this.folder,
      '--remote',
      '--nodes',
      1,
      '--listen',
      this.address,
      '--heartbeat-timeout',
      3,
    );
  }

  checkpoints() {
    const folder = join(this.folder, 'checkpoints');
    return existsSync(folder)
      ? readdirSync(folder)
          .filter((name) => name.endsWith('.checkpoint'))
          .sort()
      : [];
  }

  /** Waits until the run has got past a new checkpoint. */
  async advances() {
    let lowest = Infinity;
    let first;
    await until('progress', async () => {
      const status = await statusAt(this.address);
      lowest = Math.min(lowest, status?.step ?? Infinity);
      const isGoing = status?.state === 'running' && status.step > lowest + 20;
      // Checkpoints reach the disk while stepping goes on, so the step alone does not show one.
      first ??= isGoing ? this.checkpoints().at(-1) : undefined;
      return isGoing && this.checkpoints().at(-1) > first;
    }).catch((error) => Promise.reject(new Error(`${error.message}\n${this.coordinator.output}`)));
  }
}

const FAULTS = {
  'kill a node': (run) => run.takeNode().child.kill('SIGKILL'),
  'kill every node': (run) => {
    run.nodes.splice(0).forEach(({ child }) => child.kill('SIGKILL'));
    run.addNode();
  },
  'freeze a node, then thaw it': async (run) => {
    const { child } = run.nodes[random.below(run.nodes.length)];
    child.kill('SIGSTOP');
    await sleep(random.uniform(500, 5000));
    child.kill('SIGCONT');
  },
  'add a node': (run) => (run.nodes.length < 3 ? run.addNode() : run.takeNode().child.kill('SIGKILL')),
  'kill the coordinator': (run) => run.restart('SIGKILL'),
  'stop the coordinator': (run) => run.restart('SIGTERM'),
  'kill the coordinator and damage its newest checkpoint': (run) =>
    run.restart('SIGKILL', () => {
      truncateSync(join(run.folder, 'checkpoints', run.checkpoints().at(-1)), random.below(5000));
    }),
};

async function verify(run) {
  run.coordinator.child.kill('SIGTERM');
  await until('the last stop', () => run.coordinator.child.exitCode !== null);
  run.nodes.forEach(({ child }) => child.kill('SIGKILL'));
  // A stop in the middle of a recovery writes no rows, so the run takes a few more steps.
  await start('resume', run.folder, '--steps', summaryOf(run.folder).steps + 5).exited;
  const { steps, stateHash } = summaryOf(run.folder);
  const straight = `${run.folder}-unbroken`;
  await start('run', scenario, '--steps', steps, '--out', straight, '--set', 'checkpoint={}').exited;
  const [rows, expected] = [run.folder, straight].map((folder) =>
    readFileSync(join(folder, 'cells.csv'), 'utf8').split('\n'),
  );
  // Each stop adds a row of its own.
  if (
    stateHash !== summaryOf(straight).stateHash ||
    rows.filter((row) => expected.includes(row)).join() !== expected.join()
  ) {
    throw new Error(`The run differs from an unbroken one at step ${steps}.`);
  }
  console.log(`The run matches an unbroken one at step ${steps}.`);
}

for (let done = 0; done < total;) {
  const run = new Run(join(scratch, `run-${done}`));
  await run.begin();
  await run.advances();
  for (const end = Math.min(total, done + FAULTS_IN_A_RUN); done < end; done++) {
    const name = Object.keys(FAULTS)[random.below(Object.keys(FAULTS).length)];
    await sleep(random.uniform(0, 300));
    console.log(`Fault ${done + 1}: ${name}`);
    await FAULTS[name](run);
    await run.advances();
  }
  await verify(run);
}
console.log(`${total} faults, no hang and no wrong hash.`);
process.exit(0);
