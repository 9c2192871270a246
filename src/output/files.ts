import { open, rename, rm, writeFile } from 'node:fs/promises';

/** Waits until a file, or a folder's list of names, is on the disk. */
export async function syncPath(path: string): Promise<void> {
  try {
    const file = await open(path, 'r');
    await file.sync().finally(() => file.close());
  } catch (error) {
    // Some systems cannot sync a folder, and users may have cleared out old output.
    if (!['EISDIR', 'EPERM', 'EINVAL', 'ENOENT'].includes((error as NodeJS.ErrnoException).code ?? '')) {
      throw error;
    }
  }
}

/** A reader sees the old content or the new, never a part. */
export async function replaceFile(path: string, text: string, mode?: number): Promise<void> {
  // A file that is already there would keep its own mode.
  await rm(`${path}.partial`, { force: true });
  await writeFile(`${path}.partial`, text, { mode });
  await rename(`${path}.partial`, path);
}
