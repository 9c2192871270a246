// The readers of other programs' files.
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { FormatError } from '../../src/scenario/formats/numbers.js';
import { readPositions } from '../../src/scenario/formats/positions.js';
import { readStl } from '../../src/scenario/formats/stl.js';
import { readTimeTable } from '../../src/scenario/formats/time-table.js';
import { ScenarioSource } from '../../src/scenario/source.js';
import { decodeText } from '../../src/scenario/text-file.js';
import { largestDifference } from '../support/numbers.js';
import { asciiStl, binaryStl, tubeTriangles } from '../support/stl.js';

const POSITIONS = '2\n1.5 2 3e0 90 0 0\n4 -5 6e-1 30 -40 50\n';
const TABLE = 'time (ms),flow (nL/s)\n0,1.5\n2.5,-3e-1\n4,2\n';
const TRIANGLES = tubeTriangles({ length: 2, radius: 1, sides: 4 });

const READERS = {
  positions: [POSITIONS, (bytes) => readPositions(decodeText(bytes))[0].map(({ center, axis }) => [center, axis])],
  STL: [asciiStl(TRIANGLES), readStl],
  table: [TABLE, (bytes) => readTimeTable(decodeText(bytes))],
};

const SAVED = {
  'a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  tabs: (text) => Buffer.from(text.replace(text.includes(',') ? /,/g : / /g, '\t')),
  'blank lines': (text) => Buffer.from(`\n${text.replaceAll('\n', '\n \n')}`),
  'Ctrl-Z at the end': (text) => Buffer.from(`${text}\x1a`),
  'no last line end': (text) => Buffer.from(text.trimEnd()),
  "Fortran's D": (text) => Buffer.from(text.replace(/(\d)e/g, '$1D')),
  'a typographic minus': (text) => Buffer.from(text.replaceAll('-', '−')),
};

function failureOf(read) {
  try {
    read();
  } catch (error) {
    expect(error).toBeInstanceOf(FormatError);
    return `${error.line}: ${error.message}`;
  }
}

describe.each(Object.entries(READERS))('the reader of %s', (_, [text, read]) => {
  it.each(Object.entries(SAVED))('gives the same with %s', (_, save) => {
    expect(read(save(text))).toEqual(read(Buffer.from(text)));
  });

  it('gives a result or a clean error, whatever is cut out or put in', () => {
    const junk = fc.string({ unit: fc.constantFrom(...'01.,;-e" \n\t#x\0'), maxLength: 4 });
    fc.assert(
      fc.property(
        fc.nat(text.length),
        fc.nat(12),
        junk,
        (start, length, added) =>
          void failureOf(() => read(Buffer.from(text.slice(0, start) + added + text.slice(start + length)))),
      ),
      { numRuns: 500 },
    );
  });
});

it('turns a cell from y about x, then y, then z', () => {
  const [first, second] = readPositions(POSITIONS)[0];
  const [x, y, z] = [30, -40, 50].map((angle) => (angle * Math.PI) / 180);
  const { sin, cos } = Math;
  const column = [
    cos(z) * sin(y) * sin(x) - sin(z) * cos(x),
    sin(z) * sin(y) * sin(x) + cos(z) * cos(x),
    cos(y) * sin(x),
  ];
  expect([first.center, second.center, second.line]).toEqual([[1.5, 2, 3], [4, -5, 0.6], 3]);
  expect(largestDifference([...first.axis, ...second.axis], [0, 0, 1, ...column])).toBeLessThan(1e-15);
});

it.each([
  ['0\n', [0]],
  ['1 1 2 3 0 0 0', [1]],
  ['1\n1\n2\n3\n0\n0\n0\n', [1]],
  ['1\n2\n1 2 3 0 0 0\n1 2 3 0 0 0\n1 2 3 0 0 0\n', [1, 2]],
  ['0\n0\n', [0, 0]],
])('counts the cells of %j', (text, counts) => {
  expect(readPositions(text).map((list) => list.length)).toEqual(counts);
});

it.each([
  ['', /^1: .*empty/],
  ['3\n1 2 3 0 0 0\n1 2 3 0 0 0\n', /^3: .*announces 3 cells/],
  ['2\n1 2 3 0 0\n1 2 3 0 0 0\n1 2 3 0 0 0\n', /^2: .*this line has 5/],
  ['1\n1 2 3 0 0 0 7\n1 2 3 0 0 0 7\n', /^2: .*this line has 7/],
  ['2\n1 2 3 0 0\n1 2 3 0 0 0\n', /^2: .*this line has 5/],
  ['2\n1 2 3 0 0\n1 2 3 0 0 0 0\n', /^2: .*this line has 5/],
  ['1\n1 2 nan 0 0 0\n', /^2: "nan" is not a finite/],
  ['1\n1 2 1e999 0 0 0\n', /^2: "1e999" is not a finite/],
  ['1\n1,5 2 3 0 0 0\n', /^2: .*decimal points/],
  ['1.5 2 3 0 0 0\n', /^1: .*number of cells/],
])('refuses the positions %j', (text, cause) => {
  expect(failureOf(() => readPositions(text))).toMatch(cause);
});

it.each([
  ['1\n4 4 4 0 0 0\n11 11 11 90 0 0\n', [[4]], 3],
  ['0\n4 4 4 0 0 0\n', [[]], 2],
  ['1 4 4 4 0 0 0 11 11 11 90 0 0', [[4]], 1],
  ['1\n4\n4\n4\n0\n0\n0\n11\n11\n11\n90\n0\n0', [[4]], 8],
  ['1\n4 4 4 0 0 0\nspare cells:\n11 11\n', [[4]], 3],
  ['1\n1\n4 4 4 0 0 0\n8 8 8 0 0 0\n11 11 11 90 0 0\n', [[4], [8]], 5],
])('reads only the cells that %j announces, and warns', (text, places, line) => {
  const warn = vi.fn();
  expect(readPositions(text, warn).map((list) => list.map(({ center }) => center[0]))).toEqual(places);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('as HemoCell does'), line]]);
});

it.each([
  ['no endsolid', asciiStl(TRIANGLES).replace('endsolid tube', '')],
  ['"end solid"', asciiStl(TRIANGLES).replace('endsolid', 'end solid')],
  ['a remark after it', `${asciiStl(TRIANGLES)}exported at noon\n`],
  ['zeros after its text', `${asciiStl(TRIANGLES)}\0\0\0`],
  ['a byte too many', Buffer.concat([binaryStl(TRIANGLES), Buffer.from('\n')])],
  ["a triangle's length of padding", Buffer.concat([binaryStl(TRIANGLES), Buffer.alloc(50)])],
])('reads an STL with %s', (_, content) => {
  expect(readStl(Buffer.from(content))).toEqual(Float32Array.from(TRIANGLES.flat(2)));
});

it('does not take uncounted triangles for padding', () => {
  const bytes = binaryStl(TRIANGLES);
  bytes.writeUInt32LE(8, 80);
  expect(failureOf(() => readStl(bytes))).toMatch(/8 triangles it should have 484 bytes/);
});

it('reads the two forms of STL alike, and notices when either is cut short', () => {
  const [binary, ascii] = [binaryStl(TRIANGLES), asciiStl(TRIANGLES)];
  expect(readStl(binary)).toEqual(Float32Array.from(TRIANGLES.flat(2)));
  expect(readStl(Buffer.from(ascii.toUpperCase()))).toEqual(readStl(binary));
  expect(failureOf(() => readStl(binary.subarray(0, -50)))).toMatch(/12 triangles it should have 684 bytes/);
  expect(failureOf(() => readStl(Buffer.from(ascii.replace(/endfacet\s+endsolid tube/, ''))))).toMatch(
    /^84: .*cut short/,
  );
  expect(failureOf(() => readStl(Buffer.from(ascii.replace(/vertex \S+/, 'vertex inf'))))).toMatch(/^4: "inf"/);
});

it.each([
  'Pump 3, calibrated\n\ntime (ms);flow (nL/s)\n0;1,5\n2,5;-0,3\n4;2\n;\n',
  'sep=;\nRun 2024;;\n"time [ms]";"flow [nL/s]"\n"0";"1.5"\n2.5;-0.3\n4;2',
  '# a remark\ntime (ms), flow (nL/s),\n0, 1.5,\n2.5, -0.3,\n4, 2,\n',
  'time (ms),flow (nL/s)\n0,"1,5"\n"2,5","-0,3"\n4,2\n',
  't(ms)  q(nL/s)\n  0   1.5\n2.5  -0.3\n  4   2\n',
])('reads the table %j', (text) => {
  expect(readTimeTable(text)).toEqual({
    units: ['ms', 'nL/s'],
    points: [
      [0, 1.5],
      [2.5, -0.3],
      [4, 2],
    ],
  });
});

it.each([
  ['t,q\n0,1\n', /^2: .*two rows/],
  ['0,1\n1\n2,3\n', /^2: .*a time and a value/],
  ['0,1,5\n2,5,3\n', /^1: .*a time and a value/],
  ['0,oops\n1,2\n2,3\n', /^1: "oops"/],
  ['t,q\n#N/A,#N/A\n1,2\n2,3\n', /^2: "#N\/A"/],
  ['0,1\n#VALUE!,2\n2,3\n', /^2: "#VALUE!"/],
  ['t,q,p\n0,1,a\n1,2,b\n', /^2: .*1 "t", 2 "q", 3 "p".*columns: \[1, 2\]/],
  ['t,q\n0,1,5\n2,5,3\n', /^2: .*a time and a value/],
  ['5 10\n0 1\n1 2\n', /^1: .*announces 5 rows/],
  ['0,1\n1,NaN\n', /^2: "NaN"/],
  ['0,1\n2,1\n1,1\n', /^3: .*rise/],
  ['0;1,500\n1;2,250\n', /^1: .*thousands/],
  ['0;1.5\n1;2,5\n', /^2: .*commas and points/],
])('refuses the table %j', (text, cause) => {
  expect(failureOf(() => readTimeTable(text))).toMatch(cause);
});

it("reads a scenario's bare numbers in the same forms", () => {
  expect(new ScenarioSource('a', 'axis: [−1, 3.5D-1, 7, 1.5 um]').content).toEqual({ axis: [-1, 0.35, 7, '1.5 um'] });
});

it('reads JSON with comments, and names one in YAML', () => {
  const text = '// my case\n{ /* the\n keys */ "a": "http://b/*c*/", // it\'s "d"\n"e": [1,// f\n2] }';
  expect(new ScenarioSource('a', text).content).toEqual({ a: 'http://b/*c*/', e: [1, 2] });
  expect(new ScenarioSource('a', 'file: //host/a.stl').content).toEqual({ file: '//host/a.stl' });
  expect(() => new ScenarioSource('a', 'a: 1\n// my case\nb: 2')).toThrow('a:2:1: a comment in YAML begins with #');
});
