import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_FOLDER } from '../package.js';

const FOLDER = join(PACKAGE_FOLDER, 'examples');

export function exampleNames(): string[] {
  const files = readdirSync(FOLDER).filter((file) => file.endsWith('.yaml'));
  return files.map((file) => file.replace(/\.yaml$/, '')).sort();
}

export function examplePath(name: string): string | undefined {
  return exampleNames().includes(name) ? join(FOLDER, `${name}.yaml`) : undefined;
}
