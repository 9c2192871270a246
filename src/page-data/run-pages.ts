// The page and its data, from a run's folder. The same code serves a live run and a finished one.
import { readFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import type { LoadedScenario } from '../models/load-scenario.js';
import { PACKAGE_FOLDER } from '../package.js';
import { readFrame } from './frames.js';
import { readCollection } from './read-vtk.js';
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
const MOST_EVENTS = 200;
/** However many browsers ask, the tables are read at most this often. */
const FRESH_MILLISECONDS = 500;

/** Only whole lines: the last may be still on its way to the disk. */
async function linesOf(path: string): Promise<string[]> {
  return (await readFile(path, 'utf8').catch(() => '')).split('\n').slice(0, -1);
}

async function readSeries(folder: string): Promise<RunData['series']> {
  const [heading = '', ...lines] = await linesOf(join(folder, 'series.csv'));
  const stride = Math.ceil(lines.length / MOST_ROWS);
  const rows = lines
    .filter((_, index) => index % stride === 0 || index === lines.length - 1)
    .map((line) => line.split(',').map(Number));
  return Object.fromEntries(heading.split(',').map((name, column) => [name, rows.map((row) => row[column])]));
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
    const [, number, normal] = /^\/data\/frame\/(\d{1,9})\/([012])$/.exec(path) ?? [];
    if (!number) {
      return undefined;
    }
    const frame = this.frames.then(() => readFrame(this.folder, Number(number), Number(normal)));
    this.frames = frame.catch(() => undefined);
    return frame.then((data) => data && json(data));
  }

  private async readRun(): Promise<RunData> {
    const { folder, scenario } = this;
    const frameTimes = (await readCollection(join(folder, 'fields.pvd'))).map(({ time }) => time);
    const heading = { name: basename(resolve(folder)), description: scenario.settings.description ?? '' };
    return {
      ...heading,
      ...scenario.plan.scene,
      frameTimes,
      series: await readSeries(folder),
      events: await readEvents(folder),
    };
  }
}
