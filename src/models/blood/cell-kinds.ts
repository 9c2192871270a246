// What a node builds once for each type of cell.
import { Cortex } from '../../membrane/cortex.js';
import { shapeMesh } from '../../membrane/shapes.js';
import { type ArrayCache, SmoothOperators, type SmoothSites } from '../../membrane/smooth-operators.js';
import { SmoothSurface } from '../../membrane/smooth-surface.js';
import type { Surface } from '../../membrane/surface.js';
import { TriangleSurface } from '../../membrane/triangle-surface.js';
import type { Team } from '../../threads/team.js';
import type { CellType } from './schema.js';

export interface CellKind {
  surface: Surface;
  cortex?: Cortex;
}

export function smoothSitesOf({ surface: { kind, points, samples = points } }: CellType): SmoothSites | undefined {
  return kind === 'triangles' ? undefined : { kind, points, samples };
}

export function createCellKinds(
  team: Team,
  types: readonly (readonly [string, CellType])[],
  cache: ArrayCache,
): Map<string, CellKind> {
  const shared = new Map<string, SmoothOperators>();
  const surfaceOf = (type: CellType): Surface => {
    const sites = smoothSitesOf(type);
    if (!sites) {
      return new TriangleSurface(team, shapeMesh(type.shape, type.surface.points), type);
    }
    const operatorCount = type.bending.modulus > 0 ? 6 : 3;
    const key = JSON.stringify([sites, operatorCount]);
    const operators = shared.get(key) ?? new SmoothOperators(team, sites, operatorCount, cache);
    shared.set(key, operators);
    return new SmoothSurface(team, operators, type);
  };
  return new Map(
    types.map(([name, type]) => {
      const surface = surfaceOf(type);
      return [name, { surface, cortex: type.cortex && new Cortex(team, surface.reference, type.cortex) }];
    }),
  );
}
