// One saved frame, thinned to what a browser can draw.
import { asBytes } from '../comm/message.js';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type PieceFile, readCollection, readIndex, readPiece } from './read-vtk.js';
import type { FrameData, SliceChoice } from './types.js';

/** The size of the files that are drawn whole: about 150,000 points of cells, and 25,000 of wall. */
const WHOLE_BYTES = { cells: 16e6, walls: 2e6 };
const WIDEST_SLICE = 200;

function encode(values: Float32Array | Uint32Array): string {
  return Buffer.from(asBytes(values)).toString('base64');
}

/** The times at which there are fields or cells, which may have schedules of their own. */
export async function frameTimes(folder: string): Promise<number[]> {
  const frames = await Promise.all(['fields', 'cells'].map((series) => readCollection(join(folder, `${series}.pvd`))));
  return [...new Set(frames.flat().map(({ time }) => time))].sort((left, right) => left - right);
}

/** The latest up to a time. */
async function piecesAt(folder: string, series: string, time: number): Promise<PieceFile[]> {
  const frame = (await readCollection(join(folder, `${series}.pvd`))).findLast((entry) => entry.time <= time);
  return frame ? readIndex(frame.path) : [];
}

async function strideFor(pieces: readonly PieceFile[], wholeBytes: number): Promise<number> {
  const sizes = await Promise.all(pieces.map(async ({ path }) => (await stat(path)).size));
  return Math.max(1, Math.ceil(sizes.reduce((sum, size) => sum + size, 0) / wholeBytes));
}

async function readCells(pieces: readonly PieceFile[], wholeBytes: number): Promise<FrameData['cells']> {
  const stride = await strideFor(pieces, wholeBytes);
  const [points, triangles, lines, ids]: number[][] = [[], [], [], []];
  for (const { path } of pieces) {
    const array = await readPiece(path);
    const coordinates = array('points');
    const places = array('id').map((id, point) => {
      if (id % stride !== 0) {
        return -1;
      }
      points.push(...coordinates.subarray(3 * point, 3 * point + 3));
      return ids.push(id) - 1;
    });
    array('connectivity', 'Polys').forEach((corner) => places[corner] >= 0 && triangles.push(places[corner]));
    array('connectivity', 'Lines').forEach((end) => places[end] >= 0 && lines.push(places[end]));
  }
  return {
    points: encode(Float32Array.from(points)),
    triangles: encode(Uint32Array.from(triangles)),
    lines: encode(Uint32Array.from(lines)),
    ids: encode(Uint32Array.from(ids)),
    stride,
  };
}

async function readWalls(pieces: readonly PieceFile[]): Promise<string> {
  const stride = await strideFor(pieces, WHOLE_BYTES.walls);
  const points: number[] = [];
  for (const { path } of pieces) {
    (await readPiece(path))('points').forEach(
      (value, index) => Math.floor(index / 3) % stride === 0 && points.push(value),
    );
  }
  return encode(Float32Array.from(points));
}

async function readSlice(pieces: readonly PieceFile[], { normal, field }: SliceChoice): Promise<FrameData['slice']> {
  if (!pieces[0]?.arrays.includes(field)) {
    return undefined;
  }
  const cells = [0, 1, 2].map((axis) => Math.max(...pieces.map(({ extent }) => extent[2 * axis + 1])));
  const [across, up] = [(normal + 1) % 3, (normal + 2) % 3];
  const layer = cells[normal] >> 1;
  const stride = Math.ceil(Math.max(cells[across], cells[up]) / WIDEST_SLICE);
  const [width, height] = [across, up].map((axis) => Math.ceil(cells[axis] / stride));
  const values = new Float32Array(width * height);
  for (const { path, extent } of pieces.filter(
    (piece) => piece.extent[2 * normal] <= layer && layer < piece.extent[2 * normal + 1],
  )) {
    const source = (await readPiece(path))(field);
    const counts = [0, 1, 2].map((axis) => extent[2 * axis + 1] - extent[2 * axis]);
    values.forEach((_, index) => {
      const [x, y, z] = [0, 1, 2].map(
        (axis) =>
          (axis === normal ? layer : stride * (axis === across ? index % width : Math.floor(index / width))) -
          extent[2 * axis],
      );
      if ([x, y, z].every((place, axis) => place >= 0 && place < counts[axis])) {
        const cell = x + counts[0] * (y + counts[1] * z);
        values[index] = field === 'velocity' ? Math.hypot(...source.subarray(3 * cell, 3 * cell + 3)) : source[cell];
      }
    });
  }
  return {
    normal,
    position: pieces[0].origin + (layer + 0.5) * pieces[0].spacing,
    width,
    height,
    values: encode(values),
  };
}

export async function readFrame(
  folder: string,
  number: number,
  choice: SliceChoice,
  wholeBytes = WHOLE_BYTES.cells,
): Promise<FrameData | undefined> {
  const time = (await frameTimes(folder)).at(number);
  if (time === undefined) {
    return undefined;
  }
  return {
    time,
    cells: await readCells(await piecesAt(folder, 'cells', time), wholeBytes),
    wallPoints: await readWalls(await piecesAt(folder, 'walls', time)),
    slice: await readSlice(await piecesAt(folder, 'fields', time), choice),
  };
}
