import type { ModelDefinition } from './model.js';

/** Each model loads only when a scenario names it. */
export const MODELS = new Map<string, () => Promise<{ definition: ModelDefinition }>>([
  ['blood', () => import('./blood/definition.js')],
  ['structures', () => import('./structures/definition.js')],
  ['viscoelastic-fibre', () => import('./viscoelastic-fibre/definition.js')],
  ['poroelastic', () => import('./poroelastic/definition.js')],
  ['cytoskeleton', () => import('./cytoskeleton/definition.js')],
]);

export const DEFAULT_MODEL = 'blood';
