import type { Slab } from '../../grid/slab.js';
import { crossingPairs, meetingShifts, type PlacedMesh } from '../../membrane/crossings.js';
import { boundsOf, pointAt } from '../../membrane/vector.js';
import type { OwnedCell, Structures } from './structures.js';

/** Stands for a wall in a pair of ids. */
const WALL = -1;

/**
 * A collective, after a survey. Rank 0 gets the number of pairs of cells whose surfaces cross, plus the cells that are
 * through an immersed wall. Each node tests the cells that touch its slab.
 */
export async function countCrossings(slab: Slab, structures: Structures, peers: readonly number[]): Promise<number> {
  const { communicator, partition, grid } = slab;
  const { room } = structures.layout;
  const touches = ({ body }: OwnedCell, rank: number): boolean => {
    const box = boundsOf(body.samples);
    const part = structuredClone(box);
    [part.low[grid.cut], part.high[grid.cut]] = [
      partition.first(rank) * grid.spacing,
      partition.end(rank) * grid.spacing,
    ];
    return meetingShifts(part, box, room.periods).length > 0;
  };
  const partsFor = (peer: number): ArrayBufferView[] =>
    structures.cells
      .filter((cell) => touches(cell, peer))
      .flatMap(({ id, body }) => [Int32Array.of(id, body.samples.length), body.samples]);
  const messages = await communicator.exchange(
    peers.map((peer) => ({ peer, tag: 'census', parts: partsFor(peer) })),
    peers.map((peer) => ({ peer, tag: 'census' })),
  );
  const meshOf = (id: number, points: Float64Array): PlacedMesh => ({
    id,
    points,
    triangles: structures.kindOf(id)?.surface.sampleTriangles as Int32Array,
  });
  const meshes = structures.cells.map(({ id, body }) => meshOf(id, body.samples));
  const isThroughWall = ({ points }: PlacedMesh): boolean =>
    room.walls.some(({ shape, offset }) =>
      points.some((_, index) => index % 3 === 0 && shape.clearance(pointAt(points, index / 3)) < -offset),
    );
  const throughWalls = meshes.filter(isThroughWall).flatMap(({ id }) => [WALL, id]);
  for (const message of messages) {
    while (message.remaining > 0) {
      const [id, length] = message.int32(2);
      meshes.push(meshOf(id, message.float64(length)));
    }
  }
  const pairs = new Set<string>();
  for (const message of await communicator.gather([
    Int32Array.from([...throughWalls, ...crossingPairs(meshes, room.periods).flat()]),
  ])) {
    while (message.remaining > 0) {
      pairs.add(message.int32(2).join());
    }
  }
  return pairs.size;
}
