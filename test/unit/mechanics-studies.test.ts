// The checks of the mechanics papers that take seconds. `npm run validate` publishes the same ones.
import { expect, it } from 'vitest';
import * as cytoskeleton from '../validation/cytoskeleton-studies.js';
import * as fibres from '../validation/fibre-studies.js';
import * as poroelastic from '../validation/poroelastic-studies.js';
import * as structures from '../validation/structure-studies.js';

const STUDIES = { ...structures.quick, ...fibres.quick, ...poroelastic.quick, ...cytoskeleton.quick };

it.each(Object.keys(STUDIES))('%s', { timeout: 120_000 }, async (name) => {
  const { checks } = await STUDIES[name]();
  expect([checks.length > 0, checks.filter(({ passes }) => passes !== true)]).toEqual([true, []]);
});
