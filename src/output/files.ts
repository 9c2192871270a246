import { rename, writeFile } from 'node:fs/promises';

/** A reader sees the old content or the new, never a part. */
export async function replaceFile(path: string, text: string): Promise<void> {
  await writeFile(`${path}.partial`, text);
  await rename(`${path}.partial`, path);
}
