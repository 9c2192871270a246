// STL files, as nine coordinates for each triangle. Both forms are read in single precision, so that they agree.
import { decodeText } from '../text-file.js';
import { finiteNumber, FormatError, quoted, type Word, wordsByLine } from './numbers.js';

const HEADER_BYTES = 84;
const TRIANGLE_BYTES = 50;
/** A facet in words, with # for a coordinate and ? for a part of the normal, which writers often leave as NaN. */
const FACET = `facet normal ? ? ? outer loop ${'vertex # # # '.repeat(3)}endloop endfacet`.split(' ');

function readBinary(bytes: Buffer, count: number): Float32Array {
  const corners = new Float32Array(9 * count).map((_, index) =>
    bytes.readFloatLE(HEADER_BYTES + TRIANGLE_BYTES * Math.floor(index / 9) + 12 + 4 * (index % 9)),
  );
  const bad = corners.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) {
    throw new FormatError(`triangle ${Math.floor(bad / 9) + 1} has a corner that is not finite`);
  }
  return corners;
}

function coordinateOf(word: Word): number {
  const value = Math.fround(finiteNumber(word));
  if (!Number.isFinite(value)) {
    throw new FormatError(`${quoted(word.text)} is too large for a coordinate`, word.line);
  }
  return value;
}

function readAscii(text: string): Float32Array {
  const corners: number[] = [];
  let place = 0;
  let isClosed = false;
  let lastLine = 1;
  for (const words of wordsByLine(text)) {
    for (const word of words) {
      const given = word.text.toLowerCase();
      const expected = FACET[place];
      lastLine = word.line;
      if (place === 0 && /^(?:solid|endsolid|end$)/.test(given)) {
        // The rest of the line is a name.
        isClosed = given.startsWith('end');
        break;
      }
      // Writers leave padding and remarks after a solid.
      if (isClosed && !FACET.includes(given)) {
        break;
      }
      isClosed = false;
      if (expected === '#') {
        corners.push(coordinateOf(word));
      } else if (expected !== '?' && given !== expected) {
        throw new FormatError(`"${expected}" should come here, not ${quoted(word.text)}`, word.line);
      }
      place = (place + 1) % FACET.length;
    }
  }
  // One that is cut between facets leaves a hole, which the mesh's own check finds.
  if (place > 0) {
    throw new FormatError('the file ends within a facet, so it has been cut short', lastLine);
  }
  return Float32Array.from(corners);
}

/** Whether the bytes after a binary file's triangles would make more of them, as when a writer leaves the count stale. */
function hasUncounted(bytes: Buffer, size: number): boolean {
  const tail = bytes.subarray(size);
  return tail.length % TRIANGLE_BYTES === 0 && tail.some((byte) => byte !== tail[0]);
}

export function readStl(bytes: Buffer): Float32Array {
  const count = bytes.length >= HEADER_BYTES ? bytes.readUInt32LE(HEADER_BYTES - 4) : 0;
  const size = HEADER_BYTES + TRIANGLE_BYTES * count;
  // A binary file may begin with "solid" too, so the size decides.
  if (bytes.length === size) {
    return readBinary(bytes, count);
  }
  const text = decodeText(bytes);
  if (/\bfacet\s+normal\s[^\0]{0,200}\bvertex\s/i.test(text)) {
    return readAscii(text.replaceAll('\0', ' '));
  }
  if (count > 0 && bytes.length > size && !hasUncounted(bytes, size)) {
    return readBinary(bytes, count);
  }
  if (text.includes('\0')) {
    throw new FormatError(
      `as a binary STL of ${count} triangles it should have ${size} bytes, and it has ${bytes.length}`,
    );
  }
  return readAscii(text);
}
