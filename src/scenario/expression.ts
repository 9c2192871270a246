// Formulas in a scenario. mathjs parses them; this walks its tree, allows only arithmetic, checks the dimensions, and
// builds a function from closures. No text is ever run as code.
import { createRequire } from 'node:module';
import type * as math from 'mathjs';
import { messageOf } from '../errors.js';
import { combineDimensions, type Dimension, formatDimension, inInternalUnits, NO_DIMENSION } from './units.js';
import { parseUnit, plainText, sameDimension, UnitError } from './units.js';

export const LONGEST_EXPRESSION = 1000;

export type Variables = Readonly<Record<string, Dimension>>;

/** Takes the values of the variables in the order of their declaration. */
export type Evaluate = (values: readonly number[]) => number;

export interface Term {
  evaluate: Evaluate;
  /** A literal 0 has none, and fits any. */
  dimension: Dimension | undefined;
  isConstant: boolean;
}

const CONSTANTS = new Map(Object.entries({ pi: Math.PI, e: Math.E }));
const { sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, exp, log, log10, floor, ceil, round } = Math;
const OF_PURE_NUMBERS = new Map(
  Object.entries({ sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, exp, log, ln: log, log10, floor, ceil, round }),
);
/** Functions and operators whose two operands share a dimension, and whether the result has it too. */
const OF_LIKE_PAIRS = new Map<string, [(left: number, right: number) => number, boolean]>([
  ['add', [(left, right) => left + right, true]],
  ['subtract', [(left, right) => left - right, true]],
  ['min', [Math.min, true]],
  ['max', [Math.max, true]],
  ['hypot', [Math.hypot, true]],
  ['mod', [(left, right) => left - right * Math.floor(left / right), true]],
  ['atan2', [Math.atan2, false]],
  ['smaller', [(left, right) => Number(left < right), false]],
  ['smallerEq', [(left, right) => Number(left <= right), false]],
  ['larger', [(left, right) => Number(left > right), false]],
  ['largerEq', [(left, right) => Number(left >= right), false]],
]);

function constant(value: number, dimension: Dimension | undefined): Term {
  return { evaluate: () => value, dimension, isConstant: true };
}

function mapTerm(operand: Term, apply: (value: number) => number, dimension: Dimension | undefined): Term {
  return { evaluate: (values) => apply(operand.evaluate(values)), dimension, isConstant: operand.isConstant };
}

function joinTerms(left: Term, right: Term, apply: (a: number, b: number) => number, dimension?: Dimension): Term {
  const evaluate: Evaluate = (values) => apply(left.evaluate(values), right.evaluate(values));
  return { evaluate, dimension, isConstant: left.isConstant && right.isConstant };
}

class Compiler {
  constructor(
    private readonly variables: Variables,
    private readonly checksDimensions: boolean,
  ) {}

  compile(node: math.MathNode): Term {
    switch (node.type) {
      case 'ParenthesisNode':
        return this.compile((node as math.ParenthesisNode).content);
      case 'SymbolNode':
        return this.symbol((node as math.SymbolNode).name);
      case 'OperatorNode':
        return this.apply((node as math.OperatorNode).fn, node as math.OperatorNode);
      case 'FunctionNode':
        return this.apply((node as math.FunctionNode).fn.toString(), node as math.FunctionNode);
      case 'ConditionalNode':
        return this.choose(node as math.ConditionalNode);
    }
    const { value } = node as math.ConstantNode<number>;
    if (node.type !== 'ConstantNode' || typeof value !== 'number') {
      throw new UnitError(`"${node.toString()}" is not arithmetic`);
    }
    return constant(value, value === 0 ? undefined : NO_DIMENSION);
  }

  private symbol(name: string): Term {
    const names = Object.keys(this.variables);
    const index = names.indexOf(name);
    if (index >= 0) {
      return { evaluate: (values) => values[index], dimension: this.variables[name], isConstant: false };
    }
    const value = CONSTANTS.get(name);
    if (value !== undefined) {
      return constant(value, NO_DIMENSION);
    }
    try {
      const unit = parseUnit(name);
      return constant(inInternalUnits('1', unit), unit.dimension);
    } catch {
      throw new UnitError(`"${name}" is not a known unit${names.length ? `, nor one of ${names.join(', ')}` : ''}`);
    }
  }

  private common(
    left: Dimension | undefined,
    right: Dimension | undefined,
    node: math.MathNode,
  ): Dimension | undefined {
    if (this.checksDimensions && left && right && !sameDimension(left, right)) {
      const [first, second] = [left, right].map((dimension) => formatDimension(dimension) || 'a pure number');
      throw new UnitError(`"${node.toString()}" has ${first} where it needs ${second}`);
    }
    return left ?? right;
  }

  private choose(node: math.ConditionalNode): Term {
    const [condition, yes, no] = [node.condition, node.trueExpr, node.falseExpr].map((part) => this.compile(part));
    return {
      evaluate: (values) => (condition.evaluate(values) ? yes : no).evaluate(values),
      dimension: this.common(yes.dimension, no.dimension, node),
      isConstant: condition.isConstant && yes.isConstant && no.isConstant,
    };
  }

  private apply(name: string, node: math.MathNode & { args: math.MathNode[] }): Term {
    const operands = node.args.map((argument) => this.compile(argument));
    const term = operands.length === 1 ? this.unary(name, operands[0], node) : undefined;
    const pair = operands.length === 2 ? this.binary(name, operands[0], operands[1], node) : undefined;
    const result = term ?? pair;
    if (!result) {
      throw new UnitError(`"${node.toString()}" is not a known function with ${operands.length} argument(s)`);
    }
    return result;
  }

  private unary(name: string, operand: Term, node: math.MathNode): Term | undefined {
    const { dimension } = operand;
    const pure = OF_PURE_NUMBERS.get(name);
    if (pure) {
      this.common(dimension, NO_DIMENSION, node);
      return mapTerm(operand, pure, NO_DIMENSION);
    }
    switch (name) {
      case 'unaryPlus':
        return operand;
      case 'unaryMinus':
        return mapTerm(operand, (value) => -value, dimension);
      case 'abs':
        return mapTerm(operand, Math.abs, dimension);
      case 'sign':
        return mapTerm(operand, Math.sign, NO_DIMENSION);
      case 'sqrt':
        return mapTerm(operand, Math.sqrt, dimension && combineDimensions(NO_DIMENSION, dimension, 0.5));
    }
    return undefined;
  }

  private binary(name: string, left: Term, right: Term, node: math.MathNode): Term | undefined {
    const like = OF_LIKE_PAIRS.get(name);
    if (like) {
      const dimension = this.common(left.dimension, right.dimension, node);
      return joinTerms(left, right, like[0], like[1] ? dimension : NO_DIMENSION);
    }
    if (name === 'multiply' || name === 'divide') {
      const power = name === 'multiply' ? 1 : -1;
      const dimension = left.dimension && right.dimension && combineDimensions(left.dimension, right.dimension, power);
      return joinTerms(left, right, power === 1 ? (a, b) => a * b : (a, b) => a / b, dimension);
    }
    if (name !== 'pow') {
      return undefined;
    }
    this.common(right.dimension, NO_DIMENSION, node);
    if (!right.isConstant) {
      this.common(left.dimension, NO_DIMENSION, node);
    }
    const power = right.isConstant ? right.evaluate([]) : 0;
    return joinTerms(left, right, Math.pow, combineDimensions(NO_DIMENSION, left.dimension ?? NO_DIMENSION, power));
  }
}

/** Throws a UnitError that says what is wrong with the text. */
export function compileExpression(text: string, variables: Variables, checksDimensions: boolean): Term {
  if (text.length > LONGEST_EXPRESSION) {
    throw new UnitError(`an expression may have ${LONGEST_EXPRESSION} characters, and this has ${text.length}`);
  }
  // The bundle loads in a tenth of the time of the package's main entry, and only scenarios with formulas pay for it.
  const { parse } = createRequire(import.meta.url)('mathjs/lib/browser/math.js') as typeof math;
  let tree: math.MathNode;
  try {
    tree = parse(plainText(text));
  } catch (error) {
    throw new UnitError(`cannot read "${text}": ${messageOf(error)}`);
  }
  return new Compiler(variables, checksDimensions).compile(tree);
}
