import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Document, isMap, visit } from 'yaml';
import { InputError, messageOf } from '../errors.js';

const FILES = ['scenario.yaml', 'summary.json', 'run.log'];
const SERIES = ['fields', 'cells', 'cortex', 'walls'];
const TABLES = ['series', 'cells', 'profile', 'blebs', 'motions'];

/** All that a run writes. Nothing else in its folder is ever touched. */
const RUN_ENTRIES = [
  ...FILES,
  ...SERIES,
  ...SERIES.map((name) => `${name}.pvd`),
  ...TABLES.map((name) => `${name}.csv`),
];

/** runs/NAME, or the first of runs/NAME-2, runs/NAME-3 … that is free. */
export function defaultRunFolder(name: string): string {
  for (let number = 1; ; number++) {
    const folder = join('runs', number === 1 ? name : `${name}-${number}`);
    if (!existsSync(folder)) {
      return folder;
    }
  }
}

/** YAML with each vector and each cell on one line. */
function scenarioText(content: Record<string, unknown>): string {
  const document = new Document(content);
  visit(document, {
    Seq: (_, list) => {
      const mappings = list.items.filter(isMap);
      list.flow = mappings.length === 0;
      mappings.forEach((mapping) => (mapping.flow = true));
    },
  });
  return document.toString({ flowCollectionPadding: false, lineWidth: 0 });
}

/** Makes the folder ready for a new run, and writes the scenario into it. */
export function prepareRunFolder(folder: string, document: Record<string, unknown>, force: boolean): void {
  try {
    mkdirSync(folder, { recursive: true });
    const taken = readdirSync(folder).filter((entry) => RUN_ENTRIES.includes(entry));
    if (taken.length > 0 && !force) {
      throw new InputError(
        `${folder} already holds ${taken.join(', ')}. Choose another --out, or pass --force to replace them.`,
      );
    }
    taken.forEach((entry) => rmSync(join(folder, entry), { recursive: true }));
    writeFileSync(join(folder, 'scenario.yaml'), scenarioText(document), { flag: 'wx' });
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`Cannot write the run to ${folder}: ${messageOf(error)}.`);
  }
}
