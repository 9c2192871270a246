// A scenario's text, with the user's overrides, and the way back from a key to the place where it was written.
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  parse,
  parseDocument,
  Parser,
  type ScalarTag,
} from 'yaml';
import { InputError, messageOf } from '../errors.js';
import { formatPath, isMapping, type Path, type Problem } from './problems.js';
import { DECIMAL, parseDecimal } from './formats/numbers.js';

const MOST_ALIASES = 1000;
const DEEPEST_NESTING = 32;
const MOST_PROBLEMS_SHOWN = 10;

/** Numbers that YAML would take for text, such as 1.0D-3. */
const WRITTEN_NUMBER: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  test: DECIMAL,
  resolve: parseDecimal,
};

/** YAML allows only spaces, but editors indent with tabs and web pages paste no-break spaces. */
function withPlainSpaces(text: string): string {
  const spaced = text.replace(/[\u00a0\u2009\u202f]/g, ' ').replace(/\x1a\s*$/, ''); // eslint-disable-line no-control-regex
  const isIndentedWithSpaces = /^\t* +[^\s#]/m.test(spaced);
  return isIndentedWithSpaces ? spaced : spaced.replace(/^\t+/gm, (tabs) => '    '.repeat(tabs.length));
}

/** The offset at which the text first nests too deeply, found before the recursive composer can overflow the stack. */
function tooDeepAt(text: string): number | undefined {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > DEEPEST_NESTING) {
      return parser.offset;
    }
  }
  return undefined;
}

export class ScenarioSource {
  /** The content, with overrides applied. */
  readonly content: Record<string, unknown>;
  private readonly document: Document;
  private readonly lines = new LineCounter();
  private readonly overrides: { path: Path; text: string }[] = [];

  constructor(
    readonly name: string,
    text: string,
  ) {
    let content: unknown;
    const deepAt = tooDeepAt(text);
    if (deepAt !== undefined) {
      throw new InputError(
        `${name}:${text.slice(0, deepAt).split('\n').length}: nests more than ${DEEPEST_NESTING} levels deep`,
      );
    }
    this.document = parseDocument(withPlainSpaces(text), {
      lineCounter: this.lines,
      prettyErrors: false,
      merge: true,
      customTags: [WRITTEN_NUMBER],
      logLevel: 'error',
    });
    const [fault] = [...this.document.errors, ...this.document.warnings];
    if (fault) {
      const cause = fault.code === 'MULTIPLE_DOCS' ? 'a file holds one scenario; remove this "---"' : fault.message;
      throw new InputError(`${this.placeAt(fault.pos[0])}: ${cause}`);
    }
    try {
      // The copy parts what aliases share, so that an override changes one place.
      content = JSON.parse(JSON.stringify(this.document.toJS({ maxAliasCount: MOST_ALIASES })));
    } catch (error) {
      throw new InputError(`${name}:1: ${messageOf(error).split('\n')[0]}`);
    }
    if (!isMapping(content)) {
      throw new InputError(
        `${name}:1: a scenario is a mapping with keys such as domain and time. "hemogrid init" writes one.`,
      );
    }
    this.content = content;
  }

  /** Applies `a.b=value`, where the value is YAML and a list's entry is `cells.0` or `cells[0]`. */
  override(text: string): void {
    const match = /^([^=]+)=(.*)$/s.exec(text);
    const keys =
      match?.[1]
        .trim()
        .replace(/\[(\d+)\]/g, '.$1')
        .split('.') ?? [];
    if (!match || keys.some((key) => key === '' || key === '__proto__')) {
      throw new InputError(`--set ${text}: write a key and a value, as in --set "time.end=2 ms".`);
    }
    let value: unknown;
    try {
      value = parse(match[2], {
        customTags: [WRITTEN_NUMBER],
        prettyErrors: false,
        logLevel: 'error',
        maxAliasCount: 0,
      });
    } catch (error) {
      throw new InputError(`--set ${text}: the value is not YAML (${messageOf(error)}).`);
    }
    const path: PropertyKey[] = [];
    let parent = this.content;
    for (const [depth, key] of keys.entries()) {
      if (Array.isArray(parent) && !(/^\d+$/.test(key) && Number(key) <= parent.length)) {
        throw new InputError(`--set ${text}: ${formatPath(path)} is a list of ${parent.length}, counted from 0.`);
      }
      path.push(Array.isArray(parent) ? Number(key) : key);
      const child = Object.hasOwn(parent, key) ? parent[key] : undefined;
      parent[key] = depth === keys.length - 1 ? value : typeof child === 'object' && child !== null ? child : {};
      parent = parent[key] as Record<string, unknown>;
    }
    this.overrides.push({ path, text });
  }

  /** One line for each problem: the place, the key and the cause. */
  report(problems: readonly Problem[]): string {
    const lines = problems.map(({ path, message }) => `${this.placeOf(path)}: ${formatPath(path)}: ${message}`);
    const hidden = lines.splice(MOST_PROBLEMS_SHOWN).length;
    return [...lines, ...(hidden > 0 ? [`and ${hidden} more`] : [])].join('\n');
  }

  private placeOf(path: Path): string {
    let node: unknown = this.document.contents;
    let offset = 0;
    let depth = 0;
    for (const key of path) {
      node = isAlias(node) ? node.resolve(this.document) : node;
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
        : undefined;
      const marker = isSeq(node) ? node.items[Number(key)] : pair?.key;
      if (!isNode(marker)) {
        break;
      }
      offset = marker.range?.[0] ?? offset;
      node = pair ? pair.value : marker;
      depth++;
    }
    const startsWith = (whole: Path, start: Path): boolean => start.every((key, index) => whole[index] === key);
    const override = this.overrides.findLast(
      (candidate) => startsWith(path, candidate.path) || (depth < path.length && startsWith(candidate.path, path)),
    );
    return override ? `--set ${override.text}` : this.placeAt(offset);
  }

  private placeAt(offset: number): string {
    const { line, col } = this.lines.linePos(offset);
    return `${this.name}:${line}:${col}`;
  }
}
