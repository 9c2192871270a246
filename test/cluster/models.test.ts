// The models besides blood, through the command.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { COMMAND_PATH } from '../../src/package.js';
import { completeRun, hemogrid, summaryOf, temporaryFolder } from '../support/command.js';

it.each([
  ['rubber-band', 2, []],
  ['viscoelastic-fibre', 1, ['fibres.0.relaxationTime=0.01']],
  ['poroelastic-bleb', 1, ['cells.0.membrane.ruptures.0.time=2 ms']],
  ['poroelastic-crawl', 1, []],
  ['microchannel', 1, ['domain.spacing=2 um', 'time.step=5 ms']],
])('%s resumes to the same bits on other nodes and threads', async (name, nodes, sets) => {
  const flags = sets.flatMap((set) => ['--set', set]);
  const whole = await completeRun(name, ...flags, '--steps', 27, '--threads', 1);
  const { folder, stdout, summary } = await completeRun(name, ...flags, '--steps', 13, '--nodes', 2, '--threads', 1);
  expect([summary.nodes, stdout.includes('runs on one, not 2')]).toEqual([nodes, nodes === 1]);
  await hemogrid('resume', folder, '--steps', 27, '--nodes', 1, '--threads', 2);
  expect(summaryOf(folder)).toMatchObject({ steps: 27, stateHash: whole.summary.stateHash });
});

it('loads no other model for blood', () => {
  const folder = temporaryFolder();
  const [hooks, register, log] = ['hooks.mjs', 'register.mjs', 'loaded.txt'].map((name) => join(folder, name));
  writeFileSync(
    hooks,
    `import { appendFileSync } from 'node:fs';
     export const load = (url, context, next) => (appendFileSync(${JSON.stringify(log)}, url + '\\n'), next(url, context));`,
  );
  writeFileSync(register, "import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);");
  execFileSync(process.execPath, ['--import', register, COMMAND_PATH, 'check', 'whole-blood']);
  const folders = readFileSync(log, 'utf8').match(/(?<=src\/)(models\/[\w-]+|structure)(?=\/)/g);
  expect(new Set(folders)).toEqual(new Set(['models/blood', 'models/common']));
});
