// Writes the output that nodes send. A frame enters the time series and the tables only once all of it is on disk.
import { appendFile, mkdir, readdir, rm, stat, truncate, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { type PackedPiece, type PackedTable } from '../protocol/messages.js';
import { csvLine } from './csv.js';
import { replaceFile, syncPath } from './files.js';
import { SERIES, TABLES } from './names.js';
import { collectionFile, entryOf, EXTENSIONS, indexFile, type PieceEntry, pieceFile } from './vtk.js';

/** How far the output had come, which a checkpoint keeps so that a run can go back to it. */
export const outputMarkSchema = z.object({
  /** The length of each table in bytes. */
  tables: z.partialRecord(z.enum(TABLES), z.int().nonnegative()),
  series: z.partialRecord(
    z.enum(SERIES),
    z.array(z.object({ time: z.number(), file: z.string().regex(/^[\w/.-]+$/) })),
  ),
});

export type OutputMark = z.infer<typeof outputMarkSchema>;

interface OpenFrame {
  pieces: { series: PackedPiece['series']; rank: number; entry: PieceEntry }[];
  tables: PackedTable[];
  ranksDone: number;
}

function frameName(step: number): string {
  return `step-${String(step).padStart(9, '0')}`;
}

function sizeOf(path: string): Promise<number> {
  return stat(path).then(
    ({ size }) => size,
    () => 0,
  );
}

/** Calls must not overlap: the owner awaits each before the next. */
export class FrameWriter {
  private readonly open = new Map<number, OpenFrame>();
  private readonly unsynced = new Set<string>();
  private mark: OutputMark = { tables: {}, series: {} };

  constructor(private readonly folder: string) {}

  /** Drops all that was written after a checkpoint's step, or everything if there is none. */
  async rewind(step = -1, mark: OutputMark = { tables: {}, series: {} }): Promise<void> {
    this.open.clear();
    this.mark = structuredClone(mark);
    for (const name of TABLES) {
      const path = join(this.folder, `${name}.csv`);
      const [size, length = 0] = [await sizeOf(path), mark.tables[name]];
      // A table that was removed, or cut, since the checkpoint goes on from where it now ends.
      this.mark.tables[name] = Math.min(size, length);
      if (size > length) {
        await (length === 0 ? rm(path) : truncate(path, length));
      }
    }
    for (const name of SERIES) {
      const frames = mark.series[name];
      const collection = join(this.folder, `${name}.pvd`);
      await (frames ? replaceFile(collection, collectionFile(frames)) : rm(collection, { force: true }));
      const entries = await readdir(join(this.folder, name)).catch(() => []);
      for (const entry of entries.filter((other) => Number(/^step-(\d+)/.exec(other)?.[1]) > step)) {
        await rm(join(this.folder, name, entry), { recursive: true });
      }
    }
  }

  /** Puts all that has been written on the disk, and says how far that is. */
  async settle(): Promise<OutputMark> {
    for (const path of new Set([...this.unsynced, ...[...this.unsynced].map(dirname)])) {
      await syncPath(path);
    }
    this.unsynced.clear();
    return structuredClone(this.mark);
  }

  async addPiece(rank: number, step: number, piece: PackedPiece): Promise<void> {
    const { pieces } = this.frameAt(step);
    const { series } = piece;
    const number = pieces.filter((other) => other.series === series && other.rank === rank).length;
    const source = `${frameName(step)}/node-${rank}-${number}.${EXTENSIONS[piece.kind]}`;
    await mkdir(join(this.folder, series, frameName(step)), { recursive: true });
    await writeFile(this.pathFor(`${series}/${source}`), pieceFile(piece));
    pieces.push({ series, rank, entry: entryOf(piece, source) });
  }

  /** Says that one of `ranks` has sent all its pieces of a frame. */
  async finishRank(
    ranks: number,
    { step, time, tables }: { step: number; time: number; tables: PackedTable[] },
  ): Promise<void> {
    const frame = this.frameAt(step);
    frame.tables.push(...tables);
    if (++frame.ranksDone < ranks) {
      return;
    }
    this.open.delete(step);
    const pieces = frame.pieces.sort((left, right) => left.rank - right.rank);
    for (const series of new Set(pieces.map((piece) => piece.series))) {
      const { extension, text } = indexFile(
        pieces.filter((piece) => piece.series === series).map(({ entry }) => entry),
      );
      const file = `${series}/${frameName(step)}.${extension}`;
      await writeFile(this.pathFor(file), text);
      const frames = (this.mark.series[series] ??= []);
      frames.push({ time, file });
      await replaceFile(this.pathFor(`${series}.pvd`), collectionFile(frames));
    }
    for (const { name, columns, rows } of frame.tables) {
      const length = this.mark.tables[name] ?? 0;
      const text =
        (length > 0 ? '' : csvLine(['step', 'time_s', ...columns])) +
        rows.map((row) => csvLine([step, time, ...row])).join('');
      await appendFile(this.pathFor(`${name}.csv`), text);
      this.mark.tables[name] = length + Buffer.byteLength(text);
    }
  }

  private pathFor(file: string): string {
    const path = join(this.folder, file);
    this.unsynced.add(path);
    return path;
  }

  private frameAt(step: number): OpenFrame {
    const frame = this.open.get(step) ?? { pieces: [], tables: [], ranksDone: 0 };
    this.open.set(step, frame);
    return frame;
  }
}
