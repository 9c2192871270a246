// npm run soak [steps]: a small case on two nodes. It fails if memory or open handles grow. It reads /proc, so needs Linux.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SMALL } from '../support/small-case.js';
import { addressOf, scratch, start, statusAt, summaryOf, writeScenario } from './processes.js';

const steps = Number(process.argv[2] ?? 100_000);
/** The collector's sawtooth moves the resident size by about this much. */
const MEMORY_SLACK = 1.1;

const scenario = writeScenario({
  ...SMALL,
  time: { end: '1000 s' },
  output: { every: '1000 steps' },
  checkpoint: { every: '1000 steps' },
});
const run = start('run', scenario, '--nodes', 2, '--threads', 1, '--steps', steps, '--out', join(scratch, 'run'));
const address = await addressOf(run);
const samples = [];
for (let status; (status = await statusAt(address)) && status.step < 0.98 * steps; await sleep(500)) {
  const processes = [run.child.pid, ...status.nodes.map(({ pid }) => pid)].map((pid) => ({
    megabytes: Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1000,
    handles: readdirSync(`/proc/${pid}/fd`).length,
  }));
  samples.push({ share: status.step / steps, processes });
}
await run.exited;

/** The first quarter is left out, while the compiler and the heap settle. */
function median(from, index, key) {
  const values = samples
    .filter(({ share }) => share >= from && share < from + 0.25)
    .map(({ processes }) => processes[index][key]);
  return values.sort((left, right) => left - right)[values.length >> 1];
}

let isFlat = summaryOf(join(scratch, 'run')).steps === steps;
for (const [index, name] of ['coordinator', 'node 0', 'node 1'].entries()) {
  const [memory, handles] = ['megabytes', 'handles'].map((key) => [median(0.25, index, key), median(0.75, index, key)]);
  console.log(
    `${name}: ${memory.map(Math.round).join(' to ')} MB and ${handles.join(' to ')} handles, from the second quarter to the last`,
  );
  isFlat &&= memory[1] <= MEMORY_SLACK * memory[0] && handles[1] <= handles[0];
}
console.log(isFlat ? `Flat over ${steps} steps.` : 'Not flat.');
process.exit(isFlat ? 0 : 1);
