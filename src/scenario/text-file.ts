import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { InputError, messageOf } from '../errors.js';
import { formatBytes } from '../format.js';

function encodingOf(bytes: Buffer): string {
  // Without a byte-order mark, UTF-16 shows in the zero half of a plain first character.
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) {
    return 'utf-16le';
  }
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0)) {
    return 'utf-16be';
  }
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** Text in UTF-8, UTF-16 or Windows-1252, with any line ends, as a string with `\n`. */
export function decodeText(bytes: Buffer): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n');
  // DOS ends a file with Ctrl-Z.
  return text.trimEnd().endsWith('\x1a') ? text.trimEnd().slice(0, -1) : text;
}

export function readBytes(path: string, mostBytes: number): Buffer {
  try {
    const status = statSync(path);
    if (status.size > mostBytes) {
      throw new Error(`it holds ${formatBytes(status.size)}, and the limit is ${formatBytes(mostBytes)}`);
    }
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${messageOf(error)}.`);
  }
}

export function readTextFile(path: string, mostBytes: number): string {
  return decodeText(readBytes(path, mostBytes));
}
