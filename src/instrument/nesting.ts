// The parser is native and recursive: a tree that is too deep ends the process, with no error to catch. So the depth is
// estimated from the text first. A regular expression or JSX text that is misread only moves the estimate a little.

/** The parser's stack for an open bracket, a branch or an assignment, in links of a chain such as `a + b + c`. */
const HEAVY = 16;
/** About half of what overflows the 4 MB stack of a worker. Instrumented, that many branches still compile. */
const MAX_DEPTH = 16_000;

const SPACE = 0;
const WORD = 1;
const OTHER = 2;
const KINDS = Uint8Array.from({ length: 128 }, (_, code) =>
  code <= 32 ? SPACE : /[\w$]/.test(String.fromCharCode(code)) ? WORD : OTHER,
);

const STRING = /'[^'\\\n]*(?:\\[^][^'\\\n]*)*'|"[^"\\\n]*(?:\\[^][^"\\\n]*)*"/y;
const TEMPLATE_TEXT = /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*/y;
const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$)/y;
const PATTERN = /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.){0,2000}\]){1,2000}\//y;
const OPERATOR = /[=!]==?|[<>]=|\?[?.]|&&|\|\||[^]/y;

/** What is open around a place. */
interface Level {
  /** The depth of the levels around it. */
  base: number;
  /** That of the current expression. */
  chain: number;
  /** That of the current `else if`. */
  branches: number;
  isInTemplate: boolean;
}

export const TOO_DEEP = 'it is nested too deeply';

export function isNestedTooDeeply(source: string): boolean {
  return source.length * HEAVY > MAX_DEPTH && new Estimate(source).run() > MAX_DEPTH;
}

class Estimate {
  readonly #source: string;
  readonly #outer: Level[] = [];
  #level: Level = { base: 0, chain: 0, branches: 0, isInTemplate: false };
  #deepest = 0;
  /** What the last token was. An operand is a literal or a closing bracket. */
  #last: 'word' | 'else' | 'operand' | 'operator' = 'operator';
  #isOnNewLine = false;

  constructor(source: string) {
    this.#source = source;
  }

  run(): number {
    const source = this.#source;
    for (let at = 0; at < source.length;) {
      const code = source.charCodeAt(at);
      const kind = code < 128 ? KINDS[code] : WORD;
      if (kind === SPACE) {
        if (code === 10) this.#isOnNewLine = true;
        at++;
      } else at = kind === WORD ? this.#word(at) : this.#sign(at);
    }
    return this.#deepest;
  }

  /** Like the other readers of a token, returns where it ends. */
  #word(start: number): number {
    const source = this.#source;
    let end = start + 1;
    for (let code; end < source.length && ((code = source.charCodeAt(end)) > 127 || KINDS[code] === WORD);) end++;
    const isElse = end - start === 4 && source.startsWith('else', start);
    // No operator between two operands: a statement has ended without a semicolon.
    if (this.#last === 'operand' || (this.#last === 'word' && this.#isOnNewLine)) this.#level.chain = 0;
    else if (end - start === 4 && source.startsWith('case', start)) this.#level.chain = 0;
    if (isElse) {
      this.#level.branches += HEAVY;
      this.#deepen(0);
    } else if (end - start === 2 && this.#last !== 'else' && source.startsWith('if', start)) this.#level.branches = 0;
    this.#last = isElse ? 'else' : 'word';
    this.#isOnNewLine = false;
    return end;
  }

  #sign(at: number): number {
    const last = this.#last;
    const sign = this.#source[at];
    this.#last = 'operator';
    switch (sign) {
      case '.':
        this.#deepen(1);
        return at + 1;
      case '(':
      case '[':
      case '{':
        this.#open(false);
        return at + 1;
      case ')':
      case ']':
      case '}': {
        const { isInTemplate } = this.#level;
        this.#level = this.#outer.pop() ?? this.#level;
        this.#last = 'operand';
        return isInTemplate ? this.#template(at + 1) : at + 1;
      }
      case ':':
        return at + 1;
      case ',':
      case ';':
        this.#level.chain = 0;
        return at + 1;
      case "'":
      case '"':
        this.#last = 'operand';
        return this.#endOf(STRING, at) ?? at + 1;
      case '`':
        return this.#template(at + 1);
      case '/': {
        const comment = this.#endOf(COMMENT, at);
        const end = comment ?? (last === 'operator' ? this.#endOf(PATTERN, at) : undefined);
        if (end === undefined) break;
        this.#last = comment ? last : 'word';
        return end;
      }
    }
    const end = this.#endOf(OPERATOR, at)!;
    this.#deepen(end === at + 1 && (sign === '=' || sign === '?') ? HEAVY : 1);
    return end;
  }

  #template(start: number): number {
    const end = this.#endOf(TEMPLATE_TEXT, start)!;
    const isOpen = this.#source[end] === '$';
    if (isOpen) this.#open(true);
    this.#last = isOpen ? 'operator' : 'operand';
    return end + (isOpen ? 2 : 1);
  }

  #open(isInTemplate: boolean): void {
    const base = this.#deepen(isInTemplate ? 0 : 1) + HEAVY;
    this.#outer.push(this.#level);
    this.#level = { base, chain: 0, branches: 0, isInTemplate };
  }

  #deepen(by: number): number {
    const level = this.#level;
    const depth = level.base + level.branches + (level.chain += by);
    if (depth > this.#deepest) this.#deepest = depth;
    return depth;
  }

  #endOf(pattern: RegExp, start: number): number | undefined {
    pattern.lastIndex = start;
    return pattern.test(this.#source) ? pattern.lastIndex : undefined;
  }
}
