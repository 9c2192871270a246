// A drive's table, from files as instruments and other programs write them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../support/command.js';
import { load } from '../support/in-process.js';

const UNITS = ['ms', 'nL/s'];
const TWO_FLOWS = 'time (ms),in (nL/s),out (nL/s)\n0,1,0.31\n4,1,0.62\n9,1,0.45\n';

async function tableOf(text: string, more = {}, name = 'flow.csv') {
  const file = join(temporaryFolder(), name);
  writeFileSync(file, text);
  const { settings, plan } = await load({
    domain: { size: ['2 um', '4 um', '2 um'], spacing: '0.5 um', walls: { y: {} } },
    time: { end: '1 ms' },
    drive: { flowRate: { file, ...more } },
  });
  const { units, points } = settings.drive.flowRate;
  return { units, values: points.flat(), warnings: plan.warnings };
}

it.each([
  ['time (ms),flow (nL/s),pressure (mmHg)\n0,0.31,20\n4,0.62,25\n9,0.45,22\n', {}],
  [',p [mmHg],q [nL/s],t [ms],note\n0,20,0.31,0,start\n1,25,0.62,4,\n2,,0.45,9,\n', {}],
  ['flow (nL/s),time (ms)\n0.31,0\n0.62,4\n0.45,9\n', {}],
  ['flow,time\n0.31,0\n0.62,4\n0.45,9\n', { units: UNITS }],
  ['time,flow\nms,nL/s\n0,0.31\n4,0.62\n9,0.45\n', {}],
  ['p;flow;time\n[mmHg];[nL/s];[ms]\n20;0,31;0\n25;0,62;4\n22;0,45;9\n', {}],
  ['time (ms) p (Pa) flow (nL/s)\n0 1 0.31\n4 1 0.62\n9 1 0.45\n', {}],
  ['time (ms),flow (nL/s),p (Pa)\n0,0.31,\n4,0.62,\n9,0.45,\n', {}],
  ['time,flow (nL/s),p\nms,-,-\n0,0.31,1\n4,0.62,1\n9,0.45,1\n', {}],
  [TWO_FLOWS, { columns: ['time', 'out'] }],
  ['7 0 0.31\n7 4 0.62\n7 9 0.45\n', { columns: [2, 3], units: UNITS }],
  ['3 10\n0 0.31\n4 0.62\n9 0.45\n', { units: UNITS }],
  ['3\n0 0.31\n4 0.62\n9 0.45\n', { units: UNITS }],
])('reads %j with %j', async (text, more) => {
  expect(await tableOf(text, more)).toEqual({ units: UNITS, values: [0, 0.31, 4, 0.62, 9, 0.45], warnings: [] });
});

it.each([
  [{}, /flow.csv:2: .*2 "in \(nL\/s\)", 3 "out \(nL\/s\)".*columns: \[1, 2\]/],
  [{ columns: [1, 4] }, /columns names no column as 4/],
  [{ columns: [1, 'time'] }, /one column for both/],
])('refuses a table of two flows with %j', async (more, cause) => {
  await expect(tableOf(TWO_FLOWS, more)).rejects.toThrow(cause);
});

it.each([
  ['inlet.flow', '3 10\n100 0.1\n250 0.2\n500 0.1\n', 100, 0],
  ['inlet.dat', '3 10\n100 0.1\n250 0.2\n500 0.1\n', 100, 1],
  ['inlet.dat', '3 10\n4 0.1\n5 0.2\n6 0.1\n', 3, 0],
  ['inlet.csv', '3,10\n100,0.1\n250,0.2\n500,0.1\n', 3, 0],
])('tells counts from a first row in %s, %j', async (name, text, firstTime, warningCount) => {
  const { values, warnings } = await tableOf(text, { units: UNITS }, name);
  expect([values[0], warnings.length]).toEqual([firstTime, warningCount]);
});
