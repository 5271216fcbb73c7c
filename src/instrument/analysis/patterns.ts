import type * as Ast from 'oxc-parser';
import { isFunctionOrClass, unwrap } from '../syntax.js';
import type { ScopeBuilder } from './builder.js';
import { visitNamed } from './functions.js';
import { targetName } from './names.js';
import type { Binding, BindingKind, Reference } from './scopes.js';

type Node = Ast.Node;

/** Walks a pattern or an assignment's target, and hands each name that it binds to `bind`. */
export function visitPattern(
  builder: ScopeBuilder,
  pattern: Node | null,
  bind: (name: Reference['node']) => void,
): void {
  if (!pattern) return;
  const node = unwrap(pattern);
  switch (node.type) {
    case 'Identifier':
      return bind(node);
    case 'ObjectPattern':
      for (const property of node.properties) {
        if (property.type === 'Property' && property.computed) builder.visit(property.key);
        visitPattern(builder, property.type === 'Property' ? property.value : property, bind);
      }
      return;
    case 'ArrayPattern':
      for (const element of node.elements) visitPattern(builder, element, bind);
      return;
    case 'RestElement':
      return visitPattern(builder, node.argument, bind);
    case 'TSParameterProperty':
      return visitPattern(builder, node.parameter, bind);
    case 'AssignmentPattern':
      visitPattern(builder, node.left, bind);
      return visitAssigned(builder, node.right, node.left);
    default:
      return builder.visit(node);
  }
}

export function declarePattern(
  builder: ScopeBuilder,
  holder: Node,
  pattern: Node,
  kind: BindingKind,
  ready: number,
): Binding[] {
  let bindings: Binding[] = [];
  if (pattern.type === 'Identifier') bindings = [builder.declare(pattern, kind, ready)];
  else visitPattern(builder, pattern, (name) => bindings.push(builder.declare(name, kind, ready)));
  builder.declared.set(holder, bindings);
  return bindings;
}

/** `bodyStart` is given for the head of a `for…in` or `for…of`, whose names are ready only in the body. */
export function visitVariables(builder: ScopeBuilder, node: Ast.VariableDeclaration, bodyStart?: number): void {
  const { declarations } = node;
  const kind = node.declare ? 'other' : node.kind === 'await using' ? 'using' : node.kind;
  const all: Binding[] = [];
  for (let index = 0; index < declarations.length; index++) {
    const declarator = declarations[index]!;
    const ready = kind === 'var' ? 0 : (bodyStart ?? declarator.end);
    const bindings = declarePattern(builder, declarator, declarator.id, kind, ready);
    for (let at = 0; at < bindings.length; at++) {
      const binding = bindings[at]!;
      all.push(binding);
      if (binding.kind !== kind || binding.declaration) continue;
      binding.declaration = node;
      binding.initializer = declarator.init ?? undefined;
    }
    if (declarator.init) visitAssigned(builder, declarator.init, declarator.id);
  }
  builder.declared.set(node, all);
}

/** Visits an expression whose value is not used. */
export function visitDiscarded(builder: ScopeBuilder, node: Node): void {
  if (node.type === 'SequenceExpression') for (const part of node.expressions) visitDiscarded(builder, part);
  else if (node.type === 'AssignmentExpression' || node.type === 'UpdateExpression')
    visitAssignment(builder, node, node);
  else builder.visit(node);
}

export function visitAssignment(
  builder: ScopeBuilder,
  node: Ast.AssignmentExpression | Ast.UpdateExpression,
  statement?: Node,
): void {
  const target = node.type === 'UpdateExpression' ? node.argument : node.left;
  if (target.type === 'Identifier') builder.refer(target, true, statement);
  else if (target.type === 'MemberExpression') builder.visit(target);
  else visitPattern(builder, target, (name) => builder.refer(name, true, statement));
  if (node.type === 'AssignmentExpression') visitAssigned(builder, node.right, target);
}

function visitAssigned(builder: ScopeBuilder, value: Node, target: Node): void {
  if (isFunctionOrClass(value)) visitNamed(builder, value, targetName(target), false);
  else builder.visit(value);
}
