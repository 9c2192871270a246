// Mends what editors and other formats leave in a scenario's text, without moving any line.

const SLASH_COMMENT = String.raw`//.*|/\*[^]*?\*/`;
/** Quoted text and YAML's own comments are matched too, so that slashes within them are passed over. */
const JSON_TOKEN = new RegExp(
  String.raw`"(?:[^"\\]|\\.)*"|'[^'\n]*'|(?<!\S)#.*|(?:(?<![A-Za-z:./])|(?<=true|false))(?:${SLASH_COMMENT})`,
  'g',
);

/** YAML allows only spaces, but editors indent with tabs and web pages paste no-break spaces. */
function withPlainSpaces(text: string): string {
  const spaced = text.replace(/[\u00a0\u2009\u202f]/g, ' ').replace(/\x1a\s*$/, ''); // eslint-disable-line no-control-regex
  const isIndentedWithSpaces = /^\t* +[^\s#]/m.test(spaced);
  return isIndentedWithSpaces ? spaced : spaced.replace(/^\t+/gm, (tabs) => '    '.repeat(tabs.length));
}

/** Editors allow the comments of JavaScript in JSON. In YAML the same marks may be part of a value. */
function withoutJsonComments(text: string): string {
  if (!/\/[/*]/.test(text)) {
    return text;
  }
  const blanked = text.replace(JSON_TOKEN, (token) => (token.startsWith('/') ? token.replace(/./g, ' ') : token));
  return /^\s*\{\s*"/.test(blanked) ? blanked : text;
}

export function asPlainYaml(text: string): string {
  return withoutJsonComments(withPlainSpaces(text));
}

/** A line from another language, which YAML's own messages would not name. */
export function foreignLineIn(text: string): { offset: number; cause: string } | undefined {
  const match = /^ *(?:\/[/*]|(```))/m.exec(text);
  const cause = match?.[1] ? 'remove this fence of Markdown' : 'a comment in YAML begins with #, not with // or /*';
  return match ? { offset: match.index, cause } : undefined;
}
