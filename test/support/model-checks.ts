// The tests that every model has.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { examplePath } from '../../src/scenario/examples.js';
import { completeRun, hemogrid, summaryOf } from './command.js';
import { simulate } from './in-process.js';

/** The studies that take seconds. `npm run validate` publishes the same ones. */
export function itPasses(studies) {
  it.each(Object.keys(studies))('%s', async (name) => {
    const checks = (await studies[name]()).checks.filter(({ passes }) => passes !== undefined);
    expect([checks.length > 0, checks.filter(({ passes }) => !passes)]).toEqual([true, []]);
  });
}

/** An example, shortened, with a check of its physics. */
export function itRunsExample(name, set, check) {
  it(`runs the ${name} example`, async () => check(await simulate(readFileSync(examplePath(name), 'utf8'), { set })));
}

/** Through the command. `nodes` is how many it uses when asked for two. */
export function itResumes(name, nodes, sets = [], [pause, end] = [13, 27]) {
  it(`resumes ${name} to the same bits on other nodes and threads`, async () => {
    const flags = sets.flatMap((set) => ['--set', set]);
    const whole = await completeRun(name, ...flags, '--steps', end, '--nodes', 1, '--threads', 1);
    const { folder, stdout, summary } = await completeRun(
      name,
      ...flags,
      '--steps',
      pause,
      '--nodes',
      2,
      '--threads',
      1,
    );
    expect([summary.nodes, stdout.includes('runs on one, not 2')]).toEqual([nodes, nodes === 1]);
    await hemogrid('resume', folder, '--steps', end, '--nodes', 1, '--threads', 2);
    expect(summaryOf(folder)).toMatchObject({ steps: end, stateHash: whole.summary.stateHash });
  });
}
