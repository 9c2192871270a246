import { z } from 'zod';
import { DELTA_KERNELS, type DeltaKernelName } from '../../coupling/delta-kernels.js';
import { AXIS_NAMES } from '../../grid/grid.js';
import { LAWS } from '../../membrane/membrane.js';
import { section, triple } from '../../scenario/problems.js';
import { OF_POSITION, OF_TIME, type Quantities } from '../../scenario/quantities.js';
import { runKeys, timeKeys } from '../../scenario/run-schema.js';
import { PRESET_NAMES } from './presets.js';

export const MOST_CELL_POINTS = 200_000;
export const MOST_WALL_POINTS = 4_000_000;

function domainSchema(quantities: Quantities) {
  const length = quantities.value('length', 'positive');
  const wall = section({ velocity: triple(quantities.formula('velocity', OF_TIME)).prefault([0, 0, 0]) }).prefault({});
  const walls = section({ low: wall, high: wall }).optional();
  return section({
    size: triple(length),
    spacing: length,
    cut: z.enum(AXIS_NAMES).optional(),
    walls: section({ x: walls, y: walls, z: walls }).prefault({}),
  });
}

function fluidSchema(quantities: Quantities) {
  const initial = z.union([z.enum(['rest', 'steady']), triple(quantities.formula('velocity', OF_POSITION))], {
    error: 'needs rest, steady, or a list of three velocities that may depend on x, y and z',
  });
  return section({
    density: quantities.value('density', 'positive').prefault('1 g/cm^3'),
    viscosity: quantities.value('viscosity', 'positive').prefault('1.2 cP'),
    equations: z.enum(['navier-stokes']).default('navier-stokes'),
    bodyForce: triple(quantities.formula('force per volume', OF_TIME)).prefault([0, 0, 0]),
    initial: initial.default('rest'),
  });
}

function cellTypeSchema(quantities: Quantities) {
  const length = quantities.value('length', 'positive');
  const modulus = quantities.value('force per length', 'not negative');
  return section({
    preset: z.enum(PRESET_NAMES).optional(),
    shape: z.discriminatedUnion('kind', [
      section({ kind: z.literal('sphere'), radius: length }),
      section({ kind: z.literal('ellipsoid'), radii: triple(length) }),
      section({ kind: z.literal('biconcave'), radius: length }),
    ]),
    surface: section({
      kind: z.enum(['triangles']).default('triangles'),
      points: z.int().min(12).max(MOST_CELL_POINTS).optional(),
    }).prefault({}),
    elasticity: section({
      law: z.enum(Object.keys(LAWS) as (keyof typeof LAWS)[]),
      shearModulus: modulus,
      bulkModulus: modulus,
    }),
    bending: section({
      modulus: quantities.value('energy', 'not negative').prefault(0),
      curvature: z.enum(['flat', 'reference']).default('flat'),
    }).prefault({}),
    membraneViscosity: quantities.value('surface viscosity', 'not negative').prefault(0),
    conserveVolume: z.boolean().default(true),
  });
}

function endotheliumSchema(quantities: Quantities) {
  const length = quantities.value('length', 'positive');
  return section({
    kind: z.enum(['flat', 'bumpy']),
    height: length.optional(),
    amplitude: quantities.value('length', 'not negative').optional(),
    period: z.tuple([length, length], { error: 'needs two lengths, for x and z' }).optional(),
    points: z.int().min(1).max(MOST_WALL_POINTS).optional(),
    stiffness: quantities.value('force per volume', 'positive').optional(),
    damping: quantities.value('damping per area', 'not negative').prefault(0),
  });
}

export function bloodSchema(quantities: Quantities) {
  const { output, ...heading } = runKeys(quantities, 'blood');
  const cell = section({
    type: z.string(),
    center: triple(quantities.value('length')),
    axis: triple(z.number()).default([0, 0, 1]),
  });
  return section({
    ...heading,
    domain: domainSchema(quantities),
    fluid: fluidSchema(quantities).prefault({}),
    time: section({
      ...timeKeys(quantities),
      scheme: z.enum(['euler']).default('euler'),
      predictor: z.boolean().default(false),
    }),
    coupling: section({
      kernel: z.enum(Object.keys(DELTA_KERNELS) as DeltaKernelName[]).default('bspline4'),
    }).prefault({}),
    cellTypes: z.record(z.string(), cellTypeSchema(quantities)).default({}),
    cells: z.array(cell).default([]),
    endothelium: endotheliumSchema(quantities).optional(),
    output,
  });
}

export type DecodedBlood = z.output<ReturnType<typeof bloodSchema>>;
export type CellType = DecodedBlood['cellTypes'][string] & { surface: { points: number } };
export type Endothelium = Required<NonNullable<DecodedBlood['endothelium']>>;

/** A scenario with every default filled in, in µm, s and pN. */
export interface BloodSettings extends DecodedBlood {
  domain: Required<DecodedBlood['domain']>;
  cellTypes: Record<string, CellType>;
  endothelium?: Endothelium;
}
