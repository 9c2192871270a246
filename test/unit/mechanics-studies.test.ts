// The checks of the mechanics papers that take seconds. `npm run validate` publishes the same ones.
import { itPasses } from '../support/model-checks.js';
import * as cytoskeleton from '../validation/cytoskeleton-studies.js';
import * as fibres from '../validation/fibre-studies.js';
import * as poroelastic from '../validation/poroelastic-studies.js';
import * as structures from '../validation/structure-studies.js';

itPasses({ ...structures.quick, ...fibres.quick, ...poroelastic.quick, ...cytoskeleton.quick });
