// What the readers of data files share.

/** What is wrong with a file's content. The caller adds the file's name. */
export class FormatError extends Error {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

/** Tells of something doubtful in a file that is read all the same. The caller adds the file's name. */
export type Warn = (message: string, line: number) => void;

/** A decimal number as programs and people write it: also with Fortran's D, or a typographic minus. */
export const DECIMAL = /^[+\-−–]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+\-−–]?\d+)?$/;

/** NaN unless the text is such a number. */
export function parseDecimal(text: string): number {
  return DECIMAL.test(text) ? Number(text.replace(/[−–]/g, '-').replace(/[dD]/, 'e')) : NaN;
}

export interface Word {
  text: string;
  line: number;
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 30 ? `${text.slice(0, 30)}…` : text);
}

export function finiteNumber({ text, line }: Word): number {
  const value = parseDecimal(text);
  if (!Number.isFinite(value)) {
    const hint = text.includes(',') ? '. Use decimal points, and spaces between numbers' : '';
    throw new FormatError(`${quoted(text)} is not a finite number${hint}`, line);
  }
  return value;
}

/** The words of each line that has any. */
export function* wordsByLine(text: string): Iterable<Word[]> {
  for (const [index, content] of text.split('\n').entries()) {
    const words = content.match(/\S+/g);
    if (words) {
      yield words.map((word) => ({ text: word, line: index + 1 }));
    }
  }
}
