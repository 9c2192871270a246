import type { ModelDefinition } from './model.js';

/** Each model loads only when a scenario names it. */
export const MODELS = new Map<string, () => Promise<{ definition: ModelDefinition }>>([
  ['blood', () => import('./blood/definition.js')],
]);

export const DEFAULT_MODEL = 'blood';
