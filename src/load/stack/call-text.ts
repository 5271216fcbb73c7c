/** A comment, a string, a regular expression where an operand is due, or any one character. */
const TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`|(?<=(?:[(,=:[!&|?{>;]|\breturn)\s*)\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\/|[^]/gy;

/**
 * The names before the one that the engine points at, as in `assert.strict.ok`. As a literal, its Unicode properties
 * would make every start read their tables.
 */
const RECEIVER = '(?:[\\p{ID_Continue}$]+[ \\t]*\\??\\.[ \\t]*)+$|[\\p{ID_Continue}$.]+\\[[^\\]\\n]*\\]$';

export interface CallText {
  /** Where the call starts. */
  start: number;
  /** Up to its closing parenthesis, or to the end of the text. */
  text: string;
  hasSemicolon: boolean;
  hasSecondArgument: boolean;
}

/** Finds the call at an offset without a parser, which a warm start does not have. */
export function callTextAt(source: string, offset: number): CallText {
  const start =
    offset - (new RegExp(RECEIVER, 'u').exec(source.slice(Math.max(0, offset - 200), offset))?.[0].length ?? 0);
  const call = { start, text: source.slice(start), hasSemicolon: false, hasSecondArgument: false };
  let depth = 0;
  let afterComma = false;
  TOKEN.lastIndex = offset;
  for (let token; (token = TOKEN.exec(source)?.[0]);) {
    if (token === ')' && depth === 1) return { ...call, text: source.slice(start, TOKEN.lastIndex) };
    if (afterComma && /^[^\s/]/.test(token)) call.hasSecondArgument = true;
    if (token === ',' && depth === 1) afterComma = true;
    else if (token === ';') call.hasSemicolon = true;
    else if ('([{'.includes(token)) depth++;
    else if (')]}'.includes(token)) depth--;
  }
  return call;
}
