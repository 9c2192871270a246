// The vessel lining: tethered points on a sheet across x and z (Kassen 2021, §5.2 and appendix B).
import type { Vector } from '../grid/grid.js';

export interface EndotheliumShape {
  /** The lowest y of the sheet, and how far the bumps rise above it. */
  height: number;
  amplitude: number;
  /** The bumps repeat over these lengths in x and z. */
  period: [number, number];
  points: number;
}

/** Patches are about this many points wide, so that nodes and threads can share a wall out. */
const PATCH_POINTS = 24;

export function endotheliumHeight({ height, amplitude, period }: EndotheliumShape, x: number, z: number): number {
  const theta = (2 * Math.PI * x) / period[0];
  const phi = (2 * Math.PI * z) / period[1];
  return height + amplitude * (Math.cos(theta - phi) * Math.sin(phi / 2)) ** 2;
}

/** The points lie on a spiral that winds around x as it advances in z. They are returned in square patches. */
export function endotheliumPatches(shape: EndotheliumShape, [width, , length]: Vector): Float64Array[] {
  const turns = Math.ceil(Math.sqrt((shape.points * length) / width));
  const side = PATCH_POINTS * Math.sqrt((width * length) / shape.points);
  const [across, along] = [width, length].map((size) => Math.ceil(size / side));
  const patches = Array.from({ length: across * along }, (): number[] => []);
  for (let index = 0; index < shape.points; index++) {
    // Half steps keep the points off the faces of the domain, which may be walls.
    const xFraction = (((turns * index) % shape.points) + 0.5) / shape.points;
    const zFraction = (index + 0.5) / shape.points;
    const x = width * xFraction;
    const z = length * zFraction;
    patches[Math.floor(zFraction * along) * across + Math.floor(xFraction * across)].push(
      x,
      endotheliumHeight(shape, x, z),
      z,
    );
  }
  return patches.filter((patch) => patch.length > 0).map((patch) => Float64Array.from(patch));
}
