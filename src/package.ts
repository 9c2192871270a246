import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file runs from src/ in the tests, and from dist/src/ when built.
const parent = dirname(dirname(fileURLToPath(import.meta.url)));
export const PACKAGE_FOLDER = existsSync(join(parent, 'package.json')) ? parent : dirname(parent);

export const COMMAND_PATH = join(PACKAGE_FOLDER, 'dist', 'src', 'cli', 'main.js');

export const VERSION = (JSON.parse(readFileSync(join(PACKAGE_FOLDER, 'package.json'), 'utf8')) as { version: string })
  .version;

/** The version and a digest of the sources. All processes of a run must share it. */
export function buildName(): string {
  return `${VERSION}+${readFileSync(join(PACKAGE_FOLDER, 'dist', 'build-id'), 'utf8')}`;
}
