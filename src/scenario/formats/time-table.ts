// CSV tables of time and value, as spreadsheets and instruments save them.
import { CsvError, parse } from 'csv-parse/sync';
import { finiteNumber, FormatError, parseDecimal, quoted } from './numbers.js';

export interface TimeTable {
  /** What the header gives in brackets for each column, if anything. */
  units: (string | undefined)[];
  points: [number, number][];
}

interface Row {
  fields: string[];
  line: number;
}

/** Such as #N/A and #DIV/0!, which stand where a number should. */
const SPREADSHEET_ERROR = /^\s*#(?:N\/A|[A-Z/0]+[!?]|#{2,}\s*[,;\t])/;

function isRemark(line: string): boolean {
  return /^\s*#/.test(line) && !SPREADSHEET_ERROR.test(line);
}

/** The separator of the last line, which is surely data. */
function separatorOf(text: string): string {
  const last = text.split('\n').findLast((line) => /\d/.test(line) && !isRemark(line)) ?? '';
  const bare = last.replace(/"[^"]*"/g, '0').trim();
  return (
    [';', '\t'].find((mark) => bare.includes(mark)) ??
    (/^\S*\d +[^\s,]+$/.test(bare) || !bare.includes(',') ? ' ' : ',')
  );
}

function rowsOf(text: string, delimiter: string): Row[] {
  return text.split('\n').flatMap((content, index) => {
    try {
      const spaced = delimiter === ' ' ? content.trim().replace(/ +/g, ' ') : content;
      const [record = []] = isRemark(content) ? [] : parse(spaced, { delimiter, relax_quotes: true });
      const fields = record.map((field) => field.trim().replace(/^"(.*)"$/, '$1'));
      fields.length = fields.findLastIndex(Boolean) + 1;
      return fields.length > 0 ? [{ fields, line: index + 1 }] : [];
    } catch (error) {
      throw error instanceof CsvError ? new FormatError('a quotation mark is not closed', index + 1) : error;
    }
  });
}

/** Refuses a table in which a comma or a point may separate thousands. */
function checkDecimalMarks(rows: readonly Row[]): void {
  const withMark = (mark: string): Row | undefined =>
    rows.find(({ fields }) => fields.some((field) => field.includes(mark)));
  const [comma, point] = [withMark(','), withMark('.')];
  if (comma && point) {
    throw new FormatError(
      'numbers have both commas and points. Use one as the decimal mark, and none between thousands',
      Math.max(comma.line, point.line),
    );
  }
  const mayBeThousands = (field: string): boolean => !field.includes(',') || /^\D?[1-9]\d{0,2},\d{3}$/.test(field);
  if (comma && rows.every(({ fields }) => fields.every(mayBeThousands))) {
    throw new FormatError(
      'a comma here may be a decimal mark or may separate thousands. Use decimal points',
      comma.line,
    );
  }
}

export function readTimeTable(text: string): TimeTable {
  const separator = separatorOf(text);
  const rows = rowsOf(text, separator);
  const isNumber = (field = ''): boolean => !Number.isNaN(parseDecimal(field.replace(',', '.')));
  // These count as data too, so that a damaged first row is not taken for a title.
  const isData = ({ fields }: Row): boolean => {
    const count = fields.filter((field) => isNumber(field) || SPREADSHEET_ERROR.test(field)).length;
    return count >= 2 || (count === 1 && fields.length === 2);
  };
  const start = rows.findIndex(isData);
  const data = start < 0 ? [] : rows.slice(start);
  if (data.length < 2) {
    throw new FormatError('a table needs at least two rows, each with a time and a value', rows.at(-1)?.line ?? 1);
  }
  const stray =
    rows.slice(0, start).find(({ fields }) => fields.every(isNumber)) ?? data.find(({ fields }) => fields.length !== 2);
  if (stray) {
    throw new FormatError(`a row has a time and a value, not ${quoted(stray.fields.join(separator))}`, stray.line);
  }
  checkDecimalMarks(data);
  const points = data.map(({ fields, line }): [number, number] => {
    const [time, value] = fields.map((field) => finiteNumber({ text: field.replace(',', '.'), line }));
    return [time, value];
  });
  const backwards = points.findIndex(([time], index) => index > 0 && time <= points[index - 1][0]);
  if (backwards >= 0) {
    throw new FormatError('the times must rise from row to row', data[backwards].line);
  }
  const header = rows[start - 1]?.fields.length === 2 ? rows[start - 1].fields : [];
  return { units: [0, 1].map((column) => /[([](.+)[)\]]$/.exec(header[column] ?? '')?.[1]), points };
}
