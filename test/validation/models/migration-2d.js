import { adhesion, budget, journey, laws, speed } from './migration-2d/crawling.js';
import { network } from './migration-2d/network.js';

export const quick = { 'migration-2d-network': network, 'migration-2d-speed': speed };
export const studies = {
  ...quick,
  'migration-2d-budget': budget,
  'migration-2d-journey': journey,
  'migration-2d-adhesion': adhesion,
  'migration-2d-laws': laws,
};
