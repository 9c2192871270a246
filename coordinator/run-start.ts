// Makes a folder ready for a new run, or for one that goes on.
import { copyFile, mkdir, rename, rm } from 'node:fs/promises';
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Checkpoint } from '../src/checkpoint/reader.js';
import { CheckpointStore } from '../src/checkpoint/store.js';
import { InputError, messageOf } from '../src/errors.js';
import { formatTime } from '../src/format.js';
import { type LoadedScenario, resolveScenario } from '../src/models/load-scenario.js';
import { FolderLock } from '../src/output/folder-lock.js';
import { clearRunFolder, START_NAME, writeScenario } from '../src/output/run-folder.js';
import { readWarnings } from '../src/output/stored-warnings.js';
import { numericFingerprint } from '../src/protocol/fingerprint.js';

export interface RunStart {
  lock: FolderLock;
  /** As it is written in the folder. */
  document: Record<string, unknown>;
  resumed?: Checkpoint;
  branched?: Checkpoint;
  notes: string[];
  /** About the scenario as it was first written, which `document` no longer shows. */
  inputWarnings: string[];
}

export type FolderUse = 'new' | 'replace' | 'resume';

async function requireFit(
  checkpoint: Checkpoint,
  { definition, settings }: LoadedScenario,
  mayAddCells: boolean,
): Promise<void> {
  const saved = await resolveScenario(checkpoint.index.scenario, undefined, checkpoint.index.scenario);
  const clash =
    saved.definition === definition ? definition.clash(saved.settings, settings, mayAddCells) : 'its model differs';
  if (clash) {
    throw new InputError(`The scenario does not fit the state in ${checkpoint.path}: ${clash}.`);
  }
}

/** The checkpoint that a scenario's `from` names, as a file or as the newest of a run. */
export async function openBranch(scenario: LoadedScenario): Promise<Checkpoint | undefined> {
  const { from, time } = scenario.settings;
  if (from === undefined) {
    return undefined;
  }
  const path = resolve(scenario.folder, from);
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const checkpoint = isFolder ? (await new CheckpointStore(path).newest()).checkpoint : await Checkpoint.open(path);
  if (!checkpoint) {
    throw new InputError(`from: ${path} holds no checkpoint.`);
  }
  await requireFit(checkpoint, scenario, true);
  if (time.end <= checkpoint.index.time) {
    throw new InputError(
      `time.end counts from the start of the first run, so it must be later than ${formatTime(checkpoint.index.time)}.`,
    );
  }
  return checkpoint;
}

async function prepare(
  folder: string,
  scenario: LoadedScenario,
  use: FolderUse,
  source: Checkpoint | undefined,
): Promise<Omit<RunStart, 'lock'>> {
  const document =
    scenario.settings.from === undefined ? scenario.document : { ...scenario.document, from: START_NAME };
  const { checkpoint: resumed, damage: notes } =
    use === 'resume' ? await new CheckpointStore(folder).newest() : { checkpoint: undefined, damage: [] };
  let branched: Checkpoint | undefined;
  if (use === 'resume') {
    await (resumed && requireFit(resumed, scenario, false));
    branched = resumed ? undefined : await openBranch(scenario);
    await rm(join(folder, 'summary.json'), { force: true });
  } else {
    // The copy comes first, because the source may be among what is replaced.
    const copy = join(folder, `${START_NAME}.partial`);
    await clearRunFolder(folder, use === 'replace', async () => source && copyFile(source.path, copy));
    if (source) {
      await rename(copy, join(folder, START_NAME));
      branched = await Checkpoint.open(join(folder, START_NAME));
    }
  }
  if (![undefined, numericFingerprint()].includes((resumed ?? branched)?.index.fingerprint)) {
    notes.push(
      "The checkpoint was made where Math functions round differently, so the last bits may differ from an unbroken run's.",
    );
  }
  const earlier = resumed?.index.warnings ?? (await readWarnings(folder));
  const inputWarnings = [...new Set([...earlier.input, ...scenario.inputWarnings])];
  await writeScenario(folder, document);
  return { document, resumed, branched, notes, inputWarnings };
}

/** Throws an InputError if the run cannot use the folder. */
export async function startInFolder(folder: string, scenario: LoadedScenario, use: FolderUse): Promise<RunStart> {
  const source = use === 'resume' ? undefined : await openBranch(scenario);
  let lock: FolderLock | undefined;
  try {
    await mkdir(folder, { recursive: true });
    lock = await FolderLock.take(folder);
    return { lock, ...(await prepare(folder, scenario, use, source)) };
  } catch (error) {
    lock?.release();
    throw error instanceof InputError
      ? error
      : new InputError(`Cannot write the run to ${folder}: ${messageOf(error)}.`);
  }
}
