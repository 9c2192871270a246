// Units as people write them. Values are held in µm, s, pN and amol, so concentrations are in mM.

/** Powers of length, time, force, amount and temperature. Those left off the end are zero. */
export type Dimension = readonly number[];

const BASE_UNITS = ['um', 's', 'pN', 'amol', 'K'];

/** `factor` × 10^`exponent` internal units. The power of ten stays apart so that decimal prefixes convert exactly. */
export interface Unit {
  dimension: Dimension;
  exponent: number;
  factor: number;
}

export class UnitError extends Error {}

export const NO_DIMENSION: Dimension = [0, 0, 0];

function unit(dimension: Dimension, exponent: number, factor = 1): Unit {
  return { dimension, exponent, factor };
}

const PREFIXES = Object.entries({ '': 0, G: 9, M: 6, k: 3, d: -1, c: -2, m: -3, u: -6, n: -9, p: -12, f: -15, a: -18 });
const LONG_PREFIXES = Object.entries({ '': 0, kilo: 3, centi: -2, milli: -3, micro: -6, nano: -9, pico: -12 });

/** The spellings that take a short prefix, those that take a long one, and the unit. */
const PREFIXED: [string, string, Unit][] = [
  ['m', 'meter metre', unit([1, 0, 0], 6)],
  ['s sec', 'second', unit([0, 1, 0], 0)],
  ['N', 'newton', unit([0, 0, 1], 12)],
  ['g', 'gram', unit([-1, 2, 1], 3)],
  ['Pa', 'pascal', unit([-2, 0, 1], 0)],
  ['Pas', '', unit([-2, 1, 1], 0)],
  ['P', 'poise', unit([-2, 1, 1], -1)],
  ['J', 'joule', unit([1, 0, 1], 18)],
  ['L l', 'liter litre', unit([3, 0, 0], 15)],
  ['Hz', 'hertz', unit([0, -1, 0], 0)],
  ['mol', 'mole', unit([0, 0, 0, 1], 18)],
  ['M', 'molar', unit([-3, 0, 0, 1], 3)],
];
const PLAIN: [string, Unit][] = [
  ['micron microns', unit([1, 0, 0], 0)],
  ['min minute minutes', unit([0, 1, 0], 0, 60)],
  ['h hr hour hours', unit([0, 1, 0], 0, 3600)],
  ['day days', unit([0, 1, 0], 0, 86400)],
  ['dyn dyne dynes', unit([0, 0, 1], 7)],
  ['erg ergs', unit([1, 0, 1], 11)],
  ['cp', unit([-2, 1, 1], -3)],
  ['cc', unit([3, 0, 0], 12)],
  ['mmHg', unit([-2, 0, 1], 0, 133.322387415)],
  ['molecule molecules', unit([0, 0, 0, 1], -5, 1 / 6.02214076)],
  ['K kelvin', unit([0, 0, 0, 0, 1], 0)],
  ['rad', unit(NO_DIMENSION, 0)],
  ['deg °', unit(NO_DIMENSION, 0, Math.PI / 180)],
];

const UNITS = new Map<string, Unit>(
  PLAIN.flatMap(([names, value]) => names.split(' ').map((name) => [name, value] as const)),
);
for (const [shortNames, longNames, base] of PREFIXED) {
  const define = (name: string, exponent: number): unknown =>
    UNITS.set(name, { ...base, exponent: base.exponent + exponent });
  for (const name of shortNames.split(' ')) {
    PREFIXES.forEach(([prefix, exponent]) => define(prefix + name, exponent));
  }
  for (const name of longNames.split(' ').filter(Boolean)) {
    LONG_PREFIXES.forEach(([prefix, exponent]) =>
      [name, `${name}s`].forEach((form) => define(prefix + form, exponent)),
    );
  }
}

export function combineDimensions(left: Dimension, right: Dimension, power: number): Dimension {
  return BASE_UNITS.map((_, index) => (left[index] ?? 0) + power * (right[index] ?? 0));
}

export function sameDimension(left: Dimension, right: Dimension): boolean {
  return BASE_UNITS.every((_, index) => Math.abs((left[index] ?? 0) - (right[index] ?? 0)) < 1e-9);
}

export function formatDimension(dimension: Dimension): string {
  const terms = dimension.map((power, index) => (power === 1 ? BASE_UNITS[index] : `${BASE_UNITS[index]}^${power}`));
  return terms.filter((_, index) => dimension[index] !== 0).join(' ');
}

/** Replaces typographic forms with the plain ones that the parsers read. */
export function plainText(text: string): string {
  return text
    .replace(/[⁺⁻⁰¹²³⁴-⁹]+/g, (superscript) => `^${superscript.normalize('NFKC')}`)
    .replace(/[µμ]/g, 'u')
    .replace(/[−–]/g, '-')
    .replace(/[·⋅∙×]/g, '*')
    .replaceAll('π', ' pi ')
    .replaceAll('**', '^')
    .replace(/\s+/g, ' ')
    .trim();
}

const TERM = /^([A-Za-z°]+)(?:\^?([+-]?\d)|\^\(([+-]?\d)\))?$/;

function productOfPowers(text: string): Unit {
  let result = unit(NO_DIMENSION, 0);
  for (const [index, group] of plainText(text).split('/').entries()) {
    const terms = group.trim().replace(/^\((.*)\)$/, '$1');
    if (index === 0 && (terms === '' || terms === '1')) {
      continue;
    }
    for (const term of terms.split(/ ?[*.] ?| |-(?=[A-Za-z])/)) {
      const match = TERM.exec(term);
      const known = match && UNITS.get(match[1]);
      if (!known) {
        throw new UnitError(`"${term}" is not a known unit`);
      }
      const power = (index === 0 ? 1 : -1) * Number(match[2] ?? match[3] ?? 1);
      const dimension = combineDimensions(result.dimension, known.dimension, power);
      result = unit(dimension, result.exponent + power * known.exponent, result.factor * known.factor ** power);
    }
  }
  return result;
}

/** A list of cells names the same few units a million times. */
const parsedUnits = new Map<string, Unit>();
const MOST_PARSED_UNITS = 1000;

/** Reads a product of powers, such as `mPa s`, `kg/m3` or `s^-1`. All that follows a slash divides. */
export function parseUnit(text: string): Readonly<Unit> {
  let parsed = parsedUnits.get(text);
  if (!parsed) {
    parsed = productOfPowers(text);
    if (parsedUnits.size < MOST_PARSED_UNITS) {
      parsedUnits.set(text, parsed);
    }
  }
  return parsed;
}

/** Shifts the decimal point in the text, so that `200 nm` and `0.2 um` are the same float64. */
export function inInternalUnits(decimal: string, { exponent, factor }: Unit): number {
  const [mantissa, power = '0'] = decimal.toLowerCase().split(/[ed]/);
  return Number(`${mantissa}e${Number(power) + exponent}`) * factor;
}
