// The .vertex, .spring, .target and .beam files of IBAMR and IB2d: a count, then that many rows of numbers.
import { finiteNumber, FormatError, quoted, wordsByLine } from './numbers.js';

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

export function readStructureFile(text: string, rules: RowRules): number[][] {
  const [heading, ...lines] = wordsByLine(text.replace(/[#!%].*/g, ''));
  if (!heading) {
    throw new FormatError('the file is empty. One with no rows holds the count 0', 1);
  }
  const count = finiteNumber(heading[0]);
  if (heading.length > 1 || !Number.isInteger(count) || count < 0) {
    const found = quoted(heading.map(({ text: word }) => word).join(' '));
    throw new FormatError(`the file begins with the number of rows, which cannot be ${found}`, heading[0].line);
  }
  if (lines.length !== count) {
    const line = (lines[count] ?? lines.at(-1) ?? heading)[0].line;
    throw new FormatError(`the file announces ${count} rows, and has ${lines.length}`, line);
  }
  return lines.map((words) => {
    // IB2d pads the rows that have no exponent.
    const isPadded =
      rules.file === 'spring' && rules.dialect !== 'ibamr' && words.length === 5 && /^nan$/i.test(words[4].text);
    const row = words.slice(0, isPadded ? 4 : undefined).map(finiteNumber);
    const fault = faultOfRow(row, rules);
    if (fault) {
      throw new FormatError(fault, words[0].line);
    }
    return row;
  });
}
