import { existsSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Document, isMap, visit } from 'yaml';
import { InputError } from '../errors.js';
import { replaceFile, syncPath } from './files.js';
import { SERIES, TABLES } from './names.js';
import { WARNINGS_NAME } from './stored-warnings.js';

/** A copy of the checkpoint that a run began from, if it began from another's. */
export const START_NAME = 'start.checkpoint';

/** All that a run writes. Nothing else in its folder is ever touched. */
const RUN_ENTRIES = [
  ...['scenario.yaml', 'summary.json', 'run.log', 'motions.csv', 'checkpoints', START_NAME, WARNINGS_NAME],
  ...SERIES.flatMap((name) => [name, `${name}.pvd`]),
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

/** Removes an earlier run if `force` allows it, calling `rescue` first. */
export async function clearRunFolder(folder: string, force: boolean, rescue: () => Promise<unknown>): Promise<void> {
  const taken = (await readdir(folder)).filter((entry) => RUN_ENTRIES.includes(entry));
  if (taken.length > 0 && !force) {
    throw new InputError(
      `${folder} already holds ${taken.slice(0, 4).join(', ')}${taken.length > 4 ? ' and more' : ''}. ` +
        'Choose another --out, go on with "hemogrid resume", or pass --force to replace them.',
    );
  }
  await rescue();
  for (const entry of taken) {
    await rm(join(folder, entry), { recursive: true });
  }
}

export async function writeScenario(folder: string, document: Record<string, unknown>): Promise<void> {
  await replaceFile(join(folder, 'scenario.yaml'), scenarioText(document));
  await syncPath(join(folder, 'scenario.yaml'));
}
