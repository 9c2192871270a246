// HemoCell's .pos files: a count, then x, y, z in µm and three angles in degrees for each cell. An older form has two
// counts, and lists red cells and then platelets.
import { AXES, perAxis, type Vector } from '../../grid/grid.js';
import { dot, pointAt, rotateAbout, rotationTo } from '../../membrane/vector.js';
import { finiteNumber, FormatError, quoted, type Word, wordsByLine } from './numbers.js';

const VALUES = 6;

export interface ListedCell {
  line: number;
  center: Vector;
  axis: Vector;
  spin: number;
}

/** The cell's axis starts along y, and is turned about the fixed x, y and z in that order. */
function listedCell(words: readonly Word[]): ListedCell {
  const values = words.map(finiteNumber);
  const turn = (direction: Vector): Vector =>
    AXES.reduce(
      (vector, about) =>
        rotateAbout(
          vector,
          perAxis((axis) => Number(axis === about)),
          (values[3 + about] * Math.PI) / 180,
        ),
      direction,
    );
  const axis = turn([0, 1, 0]);
  const side = turn([1, 0, 0]);
  const [first, second] = rotationTo(axis);
  return {
    line: words[0].line,
    center: pointAt(values, 0),
    axis,
    spin: Math.atan2(dot(side, second), dot(side, first)),
  };
}

function countOf(word: Word): number {
  const count = finiteNumber(word);
  if (!Number.isInteger(count) || count < 0) {
    throw new FormatError(`the file begins with the number of cells, which cannot be ${quoted(word.text)}`, word.line);
  }
  return count;
}

/** One list, or two in the older form. */
export function readPositions(text: string): ListedCell[][] {
  const lines = [...wordsByLine(text.replace(/#.*/g, ''))];
  const words = lines.flat();
  if (words.length === 0) {
    throw new FormatError('the file is empty. One with no cells holds the count 0', 1);
  }
  words.forEach(finiteNumber);
  const hasOneCount = words.length === 1 + VALUES * countOf(words[0]);
  const hasSecondCount = lines[0].length === 2 || lines[1]?.length === 1 || words.length % VALUES === 2;
  const counts = words.slice(0, !hasOneCount && hasSecondCount && /^\d+$/.test(words[1].text) ? 2 : 1).map(countOf);
  const announced = counts.reduce((sum, count) => sum + count);
  const values = words.slice(counts.length);
  const heading = words.slice(0, counts.length);
  const rows = lines.map((line) => line.filter((word) => !heading.includes(word))).filter((row) => row.length > 0);
  // Numbers may run on across lines, but where each cell has a line, an odd one has lost or gained a value.
  const odd = rows.filter((row) => row.length !== VALUES);
  if (odd.length > 0 && rows.length === announced) {
    throw new FormatError(
      `a cell has ${VALUES} numbers, x y z and three angles, and this line has ${odd[0].length}`,
      odd[0][0].line,
    );
  }
  if (values.length !== VALUES * announced) {
    const line = (values[VALUES * announced] ?? words[words.length - 1]).line;
    throw new FormatError(
      `the file announces ${announced} cells of ${VALUES} numbers each, and has ${values.length} numbers`,
      line,
    );
  }
  const cells = Array.from({ length: announced }, (_, index) =>
    listedCell(values.slice(VALUES * index, VALUES * (index + 1))),
  );
  return counts.map((count) => cells.splice(0, count));
}
