import type { Comment, Node } from 'oxc-parser';
import type { Routine } from '../analysis/scopes.js';
import { isDirective } from '../syntax.js';
import type { FileRewrite } from './file.js';

/** A comment that is one of our words. A reason may follow after a colon or a dash. */
export interface Mark {
  word: 'ignore-file' | 'ignore' | 'hide';
  start: number;
  end: number;
}

const MARK = /^[\s*!]*stackglass-(ignore-file|ignore|hide)(?:[\s*]*$|:|\s+-)/;

export function marksOf(comments: readonly Comment[]): Mark[] {
  const marks: Mark[] = [];
  comments.forEach(({ value, start, end }) => {
    const word = value.includes('stackglass-') && (MARK.exec(value)?.[1] as Mark['word'] | undefined);
    if (word) marks.push({ word, start, end });
  });
  return marks;
}

/** Whether a mark stands before the first statement of the routine's body, or just before the line of its head. */
export function isMarked({ marks, source }: FileRewrite, routine: Routine, word: Mark['word']): boolean {
  if (!routine.parent || marks.length === 0) return false;
  return marks.some((mark) => mark.word === word && (opens(source, mark, routine) || precedes(source, mark, routine)));
}

function opens(source: string, { start }: Mark, { node, scope }: Routine): boolean {
  const { body } = node as { body?: Node };
  if (body?.type !== 'BlockStatement' || start < scope.start || start >= scope.end) return false;
  const first = body.body.find((statement) => !isDirective(statement));
  // On a line of its own before a declared function, it is that function's.
  return !first || (start < first.start && (first.type !== 'FunctionDeclaration' || followsBrace(source, start)));
}

/** Other comments and decorators, then the start of one line. */
const LEAD = /^\s*(?:(?:\/\/.*\n|\/\*(?:(?!\*\/)[^])*\*\/|@.*\n)\s*)*[^\n{;]*$/;
const MAX_LEAD = 4000;

function precedes(source: string, { start, end }: Mark, { node }: Routine): boolean {
  if (end > node.start || node.start - end > MAX_LEAD) return false;
  const lead = source.slice(end, node.start).replaceAll('\r', '');
  // A mark that ends the line of a block's opening brace belongs to that block.
  return LEAD.test(lead) && !(lead.includes('\n') && followsBrace(source, start));
}

function followsBrace(source: string, offset: number): boolean {
  return /\{[ \t]*$/.test(source.slice(Math.max(0, offset - 80), offset));
}
