// The page and its data, from a run's folder. The same code serves a live run and a finished one.
import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { SUMMARY_TABLES } from '../output/names.js';
import { basename, join, resolve } from 'node:path';
import type { LoadedScenario } from '../models/load-scenario.js';
import { PACKAGE_FOLDER } from '../package.js';
import { frameTimes, readFrame } from './frames.js';
import type { RunData } from './types.js';

export interface Content {
  type: string;
  body: string | Uint8Array;
}

const FILES = new Map([
  ['/', ['index.html', 'text/html; charset=utf-8']],
  ['/page.js', ['main.js', 'text/javascript; charset=utf-8']],
  ['/page.css', ['main.css', 'text/css; charset=utf-8']],
]);
const MOST_ROWS = 1000;
/** Enough for the rows of one time. */
const LAYERS_BYTES = 200_000;
const MOST_EVENTS = 200;
/** However many browsers ask, the tables are read at most this often. */
const FRESH_MILLISECONDS = 500;

/** Only whole lines: the last may be still on its way to the disk. */
async function linesOf(path: string): Promise<string[]> {
  return (await readFile(path, 'utf8').catch(() => '')).split('\n').slice(0, -1);
}

function columnsOf(heading: string, lines: readonly string[]): RunData['series'] {
  const rows = lines.map((line) => line.split(',').map(Number));
  return Object.fromEntries(heading.split(',').map((name, column) => [name, rows.map((row) => row[column])]));
}

async function readSeries(folder: string): Promise<RunData['series']> {
  const tables = (await Promise.all(SUMMARY_TABLES.map((name) => linesOf(join(folder, `${name}.csv`))))).filter(
    (lines) => lines.length > 0,
  );
  // One table may be a row ahead of the other.
  const count = Math.min(...tables.map((lines) => lines.length - 1));
  const isShown = (_: string, index: number): boolean =>
    index % Math.ceil(count / MOST_ROWS) === 0 || index === count - 1;
  return Object.assign(
    {},
    ...tables.map(([heading, ...lines]) => columnsOf(heading, lines.slice(0, count).filter(isShown))),
  ) as RunData['series'];
}

async function readLayers(folder: string): Promise<RunData['layers']> {
  const path = join(folder, 'layers.csv');
  const size = (await stat(path).catch(() => undefined))?.size ?? 0;
  if (size === 0) {
    return {};
  }
  const [[heading], tail] = await Promise.all(
    [{ end: 1000 }, { start: Math.max(0, size - LAYERS_BYTES) }].map(async (range) =>
      (await text(createReadStream(path, range))).split('\n'),
    ),
  );
  const lines = tail.slice(1, -1);
  const step = lines.at(-1)?.split(',')[0];
  return columnsOf(
    heading,
    lines.filter((line) => line.startsWith(`${step},`)),
  );
}

async function readEvents(folder: string): Promise<RunData['events']> {
  return (await linesOf(join(folder, 'run.log'))).slice(-MOST_EVENTS).flatMap((line) => {
    try {
      return [JSON.parse(line) as RunData['events'][number]];
    } catch {
      // A run that was killed may leave half a line.
      return [];
    }
  });
}

function json(value: unknown): Content {
  return { type: 'application/json', body: JSON.stringify(value) };
}

export class RunPages {
  private run?: { at: number; content: Promise<Content> };
  /** Frames are read one at a time, so that browsers cannot crowd out the run's own output. */
  private frames: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly folder: string,
    private readonly scenario: LoadedScenario,
  ) {}

  async answer(path: string): Promise<Content | undefined> {
    const [file, type] = FILES.get(path) ?? [];
    if (file && type) {
      return { type, body: await readFile(join(PACKAGE_FOLDER, 'dist', 'page', file)) };
    }
    if (path === '/data/run') {
      if (!this.run || performance.now() - this.run.at > FRESH_MILLISECONDS) {
        this.run = { at: performance.now(), content: this.readRun().then(json) };
      }
      return this.run.content;
    }
    const [, number, normal, pressure] = /^\/data\/frame\/(\d{1,9})\/([012])(\/pressure)?$/.exec(path) ?? [];
    if (!number) {
      return undefined;
    }
    const choice = { normal: Number(normal), field: pressure ? 'pressure' : 'velocity' } as const;
    const frame = this.frames.then(() => readFrame(this.folder, Number(number), choice));
    this.frames = frame.catch(() => undefined);
    return frame.then((data) => data && json(data));
  }

  private async readRun(): Promise<RunData> {
    const { folder, scenario } = this;
    const heading = { name: basename(resolve(folder)), description: scenario.settings.description ?? '' };
    return {
      ...heading,
      ...scenario.plan.scene,
      frameTimes: await frameTimes(folder),
      layers: await readLayers(folder),
      series: await readSeries(folder),
      events: await readEvents(folder),
    };
  }
}
