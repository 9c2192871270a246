// The .vertex, .spring, .target and .beam files of IBAMR and IB2d: a count, then rows of numbers.
import { formatCount } from '../../format.js';
import { finiteNumber, FormatError, parseDecimal, quoted, type Warn, type Word, wordsByLine } from './numbers.js';

export const DIALECTS = ['ibamr', 'ib2d-matlab', 'ib2d-python'] as const;
export const STRUCTURE_FILES = ['vertex', 'spring', 'target', 'beam'] as const;

export type Dialect = (typeof DIALECTS)[number];
export type StructureFile = (typeof STRUCTURE_FILES)[number];

export interface RowRules {
  file: StructureFile;
  dialect: Dialect;
  dimensions: number;
  /** The number of vertices, once that file has been read. */
  points: number;
}

/** The columns that name vertices. */
const INDICES = { vertex: 0, spring: 2, target: 1, beam: 3 };

export function firstIndexOf(dialect: Dialect): number {
  return dialect === 'ib2d-matlab' ? 1 : 0;
}

/** The columns of each form that a row may take. */
function formsOf({ file, dialect, dimensions }: RowRules): string[] {
  const vector = ['x', 'y', 'z'].slice(0, dimensions).join(' ');
  const spring = 'i j stiffness length';
  const forms =
    dialect === 'ibamr'
      ? {
          spring: [spring, `${spring} function`],
          target: ['i stiffness', 'i stiffness damping'],
          beam: ['i j k rigidity', `i j k rigidity ${vector}`],
        }
      : { spring: [spring, `${spring} exponent`], target: ['i stiffness'], beam: ['i j k stiffness curvature'] };
  return file === 'vertex' ? [vector] : forms[file];
}

/** What is wrong with a row, if anything. */
export function faultOfRow(row: readonly number[], rules: RowRules): string | undefined {
  const { file, dialect, points } = rules;
  const forms = formsOf(rules);
  if (file === 'spring' && dialect === 'ibamr' && row.length > 4 && row[4] !== 0) {
    return `force function ${row[4]} is code of an IBAMR program. Only function 0, the linear spring, can be read`;
  }
  if (!forms.some((form) => form.split(' ').length === row.length)) {
    return `a row holds "${forms.join('" or "')}", and this one has ${row.length} numbers`;
  }
  const first = firstIndexOf(dialect);
  const indices = row.slice(0, INDICES[file]);
  const stray = indices.find((index) => !Number.isInteger(index) || index < first || index >= first + points);
  if (stray !== undefined) {
    const hint = stray === first - 1 || stray === first + points ? '. Check the dialect' : '';
    return `there is no vertex ${stray}: ${dialect} numbers them from ${first} to ${first + points - 1}${hint}`;
  }
  if (new Set(indices).size < indices.length) {
    return 'the row joins a vertex to itself';
  }
  const constants = file === 'vertex' ? [] : row.slice(indices.length, file === 'beam' ? 4 : undefined);
  if (constants.some((value) => value < 0) || (file === 'spring' && dialect !== 'ibamr' && row[4] === 0)) {
    return 'a stiffness, length or damping cannot be negative, and an exponent must be more than zero';
  }
  return undefined;
}

/** The rows that IBAMR skips. It knows a spring by its ends in either order, and a beam or a target by its vertices. */
export function repeatedRows(rows: readonly number[][], { file, dialect }: RowRules): number[] {
  if (dialect !== 'ibamr' || file === 'vertex') {
    return [];
  }
  const seen = new Set<string>();
  return [...rows.keys()].filter((index) => {
    const vertices = rows[index].slice(0, INDICES[file]);
    const name = (file === 'spring' ? vertices.sort() : vertices).join(' ');
    const isRepeat = seen.has(name);
    seen.add(name);
    return isRepeat;
  });
}

/** The lines that the dialect's own program reads: IB2d heeds the count only of vertices, and IBAMR always. */
function linesToRead(heading: Word[], lines: Word[][], rules: RowRules, warn?: Warn): Word[][] {
  const isIbamr = rules.dialect === 'ibamr';
  const isHeeded = isIbamr || rules.file === 'vertex';
  const count = finiteNumber(heading[0]);
  // More may follow the count, but a line of numbers is likelier to be the first row of a file that has no count.
  const hasMoreNumbers = heading.length > 1 && !Number.isNaN(parseDecimal(heading[1].text));
  const isRow = hasMoreNumbers && !(isIbamr && count > 0 && count === lines.length);
  if (isRow || count < 0 || (isHeeded && !Number.isInteger(count))) {
    const found = quoted(heading.map(({ text }) => text).join(' '));
    throw new FormatError(`the file begins with the number of rows, which cannot be ${found}`, heading[0].line);
  }
  if (lines.length === count) {
    return lines;
  }
  const mismatch = `the file announces ${formatCount(count, 'row')}, and has ${lines.length}`;
  if (!isHeeded) {
    warn?.(`${mismatch}. All are read, as IB2d does`, heading[0].line);
    return lines;
  }
  if (lines.length < count) {
    throw new FormatError(mismatch, (lines.at(-1) ?? heading)[0].line);
  }
  warn?.(
    `${mismatch}. Those from this line on are left out, as ${isIbamr ? 'IBAMR' : 'IB2d'} does`,
    lines[count][0].line,
  );
  return lines.slice(0, count);
}

function rowOf(words: Word[], rules: RowRules): number[] {
  // IB2d pads the rows that have no exponent.
  const isPadded =
    rules.file === 'spring' && rules.dialect !== 'ibamr' && words.length === 5 && /^nan$/i.test(words[4].text);
  const row = words.slice(0, isPadded ? 4 : undefined).map(finiteNumber);
  const fault = faultOfRow(row, rules);
  if (fault) {
    throw new FormatError(fault, words[0].line);
  }
  return row;
}

export function readStructureFile(text: string, rules: RowRules, warn?: Warn): number[][] {
  const [heading, ...rest] = wordsByLine(text.replace(/[#!%].*/g, ''));
  if (!heading) {
    throw new FormatError('the file is empty. One with no rows holds the count 0', 1);
  }
  const lines = linesToRead(heading, rest, rules, warn);
  const rows = lines.map((words) => rowOf(words, rules));
  const repeats = repeatedRows(rows, rules);
  if (repeats.length > 0) {
    warn?.(
      `this ${rules.file} repeats an earlier one. Repeats are skipped, as IBAMR does: ${repeats.length} of ${rows.length} rows`,
      lines[repeats[0]][0].line,
    );
  }
  const skipped = new Set(repeats);
  return rows.filter((_, index) => !skipped.has(index));
}
