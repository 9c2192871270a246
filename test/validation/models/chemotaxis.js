// MacDonald et al. 2016: the elements on a still disc, the moving mesh, and the crawling cell.
import { migration, occupancy, uniformField } from './chemotaxis/cell.js';
import { discInSpace, discInTime } from './chemotaxis/disc.js';
import { conservation, ellipse, sweeping } from './chemotaxis/moving.js';

export const quick = {
  'chemotaxis-disc': discInSpace,
  'chemotaxis-disc-steps': discInTime,
  'chemotaxis-conservation': conservation,
  'chemotaxis-sweeping': sweeping,
  'chemotaxis-occupancy': occupancy,
};

export const studies = {
  ...quick,
  'chemotaxis-ellipse': ellipse,
  'chemotaxis-migration': migration,
  'chemotaxis-uniform': uniformField,
};
