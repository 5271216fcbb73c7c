import type * as Ast from 'oxc-parser';
import { isFunctionOrClass, unwrap } from '../syntax.js';

type Node = Ast.Node;

const MAX_PATH_DEPTH = 12;
const ASSERTIONS = new Set(['assert', 'ok', 'strict']);

export function isPath(node: Node, depth: number): boolean {
  const { type } = node;
  if (type === 'Identifier' || type === 'ThisExpression') return true;
  if (type !== 'MemberExpression')
    return (type === 'TSNonNullExpression' || type === 'ChainExpression') && isPath(node.expression, depth);
  if (depth > MAX_PATH_DEPTH || !isPath(node.object, depth + 1)) return false;
  if (!node.computed) return node.property.type === 'Identifier';
  return node.property.type === 'Literal' || isPath(node.property, depth + 1);
}

/** V8 reports a call at the name before its parenthesis, or else at the parenthesis. */
export function callAnchor(node: Ast.CallExpression, source: string): number {
  const callee = node.callee.type === 'TSNonNullExpression' ? unwrap(node.callee) : node.callee;
  if (!node.optional) {
    if (callee.type === 'Identifier' || callee.type === 'Super') return callee.start;
    if (callee.type === 'MemberExpression' && !callee.computed) return callee.property.start;
  }
  return source.indexOf('(', (node.typeArguments ?? node.callee).end);
}

/**
 * Where the first line of an `assert(…)` without a message ends, or 0. Node builds the message from that line of the
 * running code, and a semicolon of ours in it makes Node 26 throw a different error.
 */
export function quotedEnd(node: Ast.CallExpression | Ast.NewExpression, source: string): number {
  const callee = unwrap(node.callee);
  const name = callee.type === 'MemberExpression' && !callee.computed ? callee.property : callee;
  const isAssertion = node.arguments.length === 1 && name.type === 'Identifier' && ASSERTIONS.has(name.name);
  if (!isAssertion) return 0;
  const { end } = node.callee;
  return end + source.slice(end, node.end).search(/\n|$/);
}

/** The text that a call of `JSON.parse`, `eval` or `Function` parses. */
export function parsedArgument({
  callee,
  arguments: operands,
}: Ast.CallExpression | Ast.NewExpression): Node | undefined {
  const isJson =
    callee.type === 'MemberExpression' &&
    (callee.object as Ast.IdentifierReference).name === 'JSON' &&
    (callee.property as Ast.IdentifierName).name === 'parse';
  const name = callee.type === 'Identifier' ? callee.name : undefined;
  const text = isJson || name === 'eval' ? operands[0] : name === 'Function' ? operands.at(-1) : undefined;
  return text?.type === 'SpreadElement' || (text && isFunctionOrClass(text)) ? undefined : text;
}
