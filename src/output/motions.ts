// The intervals over which each cell tumbled or unicycled, from the `motion` column of the cells' table.
import { createReadStream, existsSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse';
import { csvLine } from './csv.js';
import { replaceFile } from './files.js';

interface Interval {
  id: number;
  motion: string;
  start: number;
  end: number;
}

/** An interval runs from the first output time that shows the motion to the last in a row. */
export async function writeMotions(folder: string): Promise<void> {
  const path = join(folder, 'cells.csv');
  if (!existsSync(path)) {
    return;
  }
  const latest = new Map<number, Interval>();
  const intervals: Interval[] = [];
  for await (const row of createReadStream(path).pipe(parse({ columns: true })) as AsyncIterable<
    Record<string, string>
  >) {
    const [id, time, { motion = 'none' }] = [Number(row.id), Number(row.time_s), row];
    const open = latest.get(id);
    if (open?.motion === motion) {
      open.end = time;
    } else {
      const interval = { id, motion, start: time, end: time };
      latest.set(id, interval);
      intervals.push(interval);
    }
  }
  const rows = intervals
    .filter(({ motion }) => motion !== 'none')
    .map(({ id, motion, start, end }) => [id, motion, start, end]);
  await replaceFile(join(folder, 'motions.csv'), [['id', 'motion', 'start_s', 'end_s'], ...rows].map(csvLine).join(''));
}
