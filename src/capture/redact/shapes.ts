// Secrets that can be told from the text around them. Each pattern starts at a fixed mark or at the start of a word and
// never scans the same characters from many starts, so the time is linear.
import { isSecretText, NAME_PARTS, Suspicion } from './names.js';
import type { Policy } from './policy.js';
import type { Stretch } from './stretch.js';

const KEY_PREFIXES =
  '[sr]k_(?:live|test)_|sk-|whsec_|gh[pousr]_|github_pat_|glpat-|xox[abeprs]-|xapp-|AIza|ya29\\.|pypi-|SG\\.|' +
  '(?:npm|hf)_(?=[A-Za-z\\d]{20})|shpat_|dop_v1_|sntry[su]_';

/** No shape and no built-in name is in a text that lacks all of these. */
export const HINT = new RegExp(`:\\/\\/|basic |eyJ|A[KS]IA|${KEY_PREFIXES}|${NAME_PARTS}`, 'i');

/** The secret is the last group, which ends the match; beside it, how much it must look like one. */
const SHAPES: [RegExp, Suspicion][] = [
  [/:\/\/[^\s/:'"`]{0,200}:(?!\$\{)([^\s/'"`]{1,400})(?=@)/g, Suspicion.Sure],
  [/:\/\/([\w-]{20,200})(?=@)/g, Suspicion.Likely],
  [/\b(?:Bearer|bearer|Basic) +([\w.~+/-]+=*)/g, Suspicion.Likely],
  [/(?<![\w-])(eyJ[\w-]{8,}\.[\w-]{2,}(?:\.[\w-]*){0,3})/g, Suspicion.Sure],
  [/-----BEGIN [A-Z ]{0,20}PRIVATE KEY[A-Z ]{0,10}-----(?:Proc-Type)?((?:\s|\\n)[\w\s+/=\\]{8,})/g, Suspicion.Sure],
  [
    new RegExp(`(?<![\\w.-])((?:${KEY_PREFIXES})(?=[\\w.-]{0,60}[A-Z\\d])[\\w-][\\w.-]{14,}[\\w-])`, 'g'),
    Suspicion.Sure,
  ],
  [/\b(A[KS]IA[A-Z\d]{16})\b/g, Suspicion.Sure],
  [/:\/\/hooks\.slack\.com\/services\/([\w/]{20,})/g, Suspicion.Sure],
];

/** A line of a key in PEM form, whose heading may be out of sight. */
const KEY_LINE = /^[ \t]{0,40}['"`]?((?=.{0,63}[a-z])(?=.{0,63}[A-Z])[A-Za-z\d+/]{64})(?=$|\\n|['"`])/gm;
/** A URL that was cut before its `@`. */
const CUT_URL = /:\/\/[^\s/:@]{0,200}:(?!\d{1,5}$)([^\s/@]{1,400})$/g;

/** A name, then what gives it a value or compares it with one, in code, JSON, a query, a header or a command. */
const NAMED =
  /(?<![\w$-])([\w$-]{2,80})(?:(?:\\?['"`])?\]?[ \t]{0,8}(?:: string ?=|=>|[!=]==?|(?:\|\||\?\?)=?|[:=])|(['"],)|(?<=--[\w-]{2,40})( ))\s{0,80}/g;
const QUOTED = /\\"([^"\\\n]*)|"([^"\\\n]*(?:\\.[^"\\\n]*){0,99})|'([^'\\\n]*(?:\\.[^'\\\n]*){0,99})|`([^`]*)/y;
const BARE = /[^\s&;,'"`<>()[\]{}\\]+/y;
const REST_OF_HEADER = /[^\r\n'"`\\<{[]+/y;

/** The secrets in `text` by shape. In source code a bare word after a name is an expression, not a secret. */
export function findShapes(text: string, policy: Policy, isSource: boolean, isCut = false): Stretch[] {
  const found: Stretch[] = [];
  for (const pattern of policy.patterns) {
    for (const match of text.matchAll(pattern)) if (match[0]) found.push([match.index, match.index + match[0].length]);
  }
  if (text.length >= 64) findShape(text, KEY_LINE, Suspicion.Sure, found);
  if (!policy.hasOwnNames && (text.length < 6 || !HINT.test(text))) return found;
  for (const [pattern, suspicion] of SHAPES) findShape(text, pattern, suspicion, found);
  if (isCut) findShape(text, CUT_URL, Suspicion.Sure, found);
  NAMED.lastIndex = 0;
  for (let match; (match = NAMED.exec(text));) {
    const suspicion = policy.suspicion(match[1]!);
    if (suspicion !== Suspicion.None) NAMED.lastIndex = findNamedValue(text, match, suspicion, isSource, found);
  }
  return found;
}

function findShape(text: string, pattern: RegExp, suspicion: Suspicion, found: Stretch[]): void {
  pattern.lastIndex = 0;
  for (let match; (match = pattern.exec(text));) {
    if (isSecretText(match[1]!, suspicion)) found.push([pattern.lastIndex - match[1]!.length, pattern.lastIndex]);
  }
}

/** Returns the offset at which the search goes on. */
function findNamedValue(
  text: string,
  match: RegExpExecArray,
  byName: Suspicion,
  isSource: boolean,
  found: Stretch[],
): number {
  const [lead, name = '', comma, space] = match;
  const start = match.index + lead.length;
  const cautious = Math.min(byName, Suspicion.Likely) as Suspicion;
  const isHeader = /^(?:(?:proxy-)?authorization|(?:set-)?cookie)$/i.test(name);
  let suspicion = comma && !isHeader ? cautious : byName;

  let value = matchAt(QUOTED, text, start)?.findLast((group) => group !== undefined);
  let end = QUOTED.lastIndex;
  if (value === undefined) {
    const isGlued = lead.endsWith('=');
    const before = text.slice(Math.max(match.index - 2, 0), match.index);
    const isInString = isGlued && (/(?:[^?]\?|[^&]&|['"`])$/.test(before) || /^(?:[A-Z]|--)/.test(name));
    if (comma || (isSource && !isInString)) return start;
    const pattern = isHeader && !isGlued ? REST_OF_HEADER : BARE;
    value = matchAt(pattern, text, start)?.[0];
    end = pattern.lastIndex;
    if (value === undefined || (isSource && value.startsWith('$'))) return start;
    // After a colon it may be prose, as in "bad password: too short".
    const isProse = !isGlued && !space && byName !== Suspicion.Always && !(isHeader && /[\d=]/.test(value));
    if (isProse && !/^\d{3,}$/.test(value)) suspicion = cautious;
  }
  if (isSource && value.includes('${')) return end;
  if (isSource && closesString(text, start)) return start;
  const scheme = /^(?:Bearer|Basic|Digest|Token)(?: +|$)/i.exec(value)?.[0] ?? '';
  const secret = isHeader ? value.slice(scheme.length) : value;
  if (isSecretText(secret, suspicion)) found.push([end - secret.length, end]);
  // A short value may hold further names; a long one is not scanned again.
  else if (value.length < 200) return start;
  return end;
}

/** In `'Password: ' + hint`, the quote after the name ends a string; it does not start one. */
function closesString(code: string, offset: number): boolean {
  if (!/^['"`](?:[\s),;+\]}]|$)/.test(code.slice(offset, offset + 2))) return false;
  const line = code
    .slice(Math.max(offset - 200, 0), offset)
    .split('\n')
    .at(-1)!;
  return line.split(code[offset]!).length % 2 === 0;
}

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}
