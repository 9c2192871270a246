import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';

it('comes through a few random faults', { timeout: 300_000 }, () => {
  expect(execFileSync(process.execPath, ['test/endurance/chaos.js', '5', '7'], { encoding: 'utf8' })).toContain(
    '5 faults, no hang and no wrong hash',
  );
});
