// Writes the output that nodes send. A frame enters the time series and the tables only once all of it is on disk.
import { appendFile, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { PackedPiece, PackedTable } from '../protocol/messages.js';
import { csvLine } from './csv.js';
import { replaceFile } from './files.js';
import { collectionFile, entryOf, EXTENSIONS, indexFile, type PieceEntry, pieceFile } from './vtk.js';

interface OpenFrame {
  pieces: { series: string; rank: number; entry: PieceEntry }[];
  tables: PackedTable[];
  ranksDone: number;
}

function frameName(step: number): string {
  return `step-${String(step).padStart(9, '0')}`;
}

/** Calls must not overlap: the owner awaits each before the next. */
export class FrameWriter {
  private readonly open = new Map<number, OpenFrame>();
  private readonly collections = new Map<string, { time: number; file: string }[]>();
  private readonly startedTables = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly ranks: number,
  ) {}

  async addPiece(rank: number, step: number, piece: PackedPiece): Promise<void> {
    const { pieces } = this.frameAt(step);
    const { series } = piece;
    const number = pieces.filter((other) => other.series === series && other.rank === rank).length;
    const source = `${frameName(step)}/node-${rank}-${number}.${EXTENSIONS[piece.kind]}`;
    await mkdir(join(this.folder, series, frameName(step)), { recursive: true });
    await writeFile(join(this.folder, series, source), pieceFile(piece));
    pieces.push({ series, rank, entry: entryOf(piece, source) });
  }

  /** Says that one rank has sent all its pieces of a frame. */
  async finishRank(step: number, time: number, tables: readonly PackedTable[]): Promise<void> {
    const frame = this.frameAt(step);
    frame.tables.push(...tables);
    if (++frame.ranksDone < this.ranks) {
      return;
    }
    this.open.delete(step);
    const pieces = frame.pieces.sort((left, right) => left.rank - right.rank);
    for (const series of new Set(pieces.map((piece) => piece.series))) {
      const { extension, text } = indexFile(
        pieces.filter((piece) => piece.series === series).map(({ entry }) => entry),
      );
      const file = `${series}/${frameName(step)}.${extension}`;
      await writeFile(join(this.folder, file), text);
      const frames = this.collections.get(series) ?? [];
      frames.push({ time, file });
      this.collections.set(series, frames);
      await replaceFile(join(this.folder, `${series}.pvd`), collectionFile(frames));
    }
    for (const { name, columns, rows } of frame.tables) {
      const heading = this.startedTables.has(name) ? '' : csvLine(['step', 'time_s', ...columns]);
      this.startedTables.add(name);
      await appendFile(
        join(this.folder, `${name}.csv`),
        heading + rows.map((row) => csvLine([step, time, ...row])).join(''),
      );
    }
  }

  private frameAt(step: number): OpenFrame {
    const frame = this.open.get(step) ?? { pieces: [], tables: [], ranksDone: 0 };
    this.open.set(step, frame);
    return frame;
  }
}
