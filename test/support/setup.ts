import { join } from 'node:path';
import fc from 'fast-check';
import { buildName } from '../../src/package.js';

fc.configureGlobal({ seed: 2021 });
process.env.HEMOGRID_CACHE = join(process.cwd(), 'node_modules', '.cache', 'hemogrid', buildName());
delete process.env.HEMOGRID_TOKEN;
