import { execFileSync } from 'node:child_process';

export function readWithVtk(folder: string) {
  // Debian's VTK is installed for Debian's own Python.
  return JSON.parse(
    execFileSync('/usr/bin/python3', ['test/system/read-vtk.py', folder], { maxBuffer: 2 ** 28, encoding: 'utf8' }),
  );
}
