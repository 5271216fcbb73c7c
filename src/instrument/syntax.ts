import { visitorKeys, type Node } from 'oxc-parser';

const TYPE_KEYS = new Set([
  'typeAnnotation',
  'typeParameters',
  'typeArguments',
  'returnType',
  'superTypeArguments',
  'implements',
]);
const VALUE_KEYS = new Map(
  Object.entries(visitorKeys).map(([type, keys]) => [type, keys.filter((key) => !TYPE_KEYS.has(key))]),
);

/** Calls `visit` with each child of `node` that is not a type, in source order. */
export function forEachChild(node: Node, visit: (child: Node, parent: Node) => void): void {
  const keys = VALUE_KEYS.get(node.type) ?? [];
  for (let key = 0; key < keys.length; key++) {
    const child = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[keys[key]!];
    if (!child) continue;
    if (!Array.isArray(child)) visit(child, node);
    else for (let at = 0; at < child.length; at++) if (child[at]) visit(child[at]!, node);
  }
}

/** The expression inside parentheses and type assertions. */
export function unwrap(node: Node): Node {
  for (;;) {
    switch (node.type) {
      case 'Identifier':
      case 'MemberExpression':
        return node;
      case 'ParenthesizedExpression':
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
      case 'TSNonNullExpression':
      case 'TSTypeAssertion':
      case 'TSInstantiationExpression':
        node = node.expression;
        break;
      default:
        return node;
    }
  }
}

/** Whether TypeScript erases the whole of `node`. */
export function isErased(node: Node): boolean {
  switch (node.type) {
    case 'TSInterfaceDeclaration':
    case 'TSTypeAliasDeclaration':
    case 'TSDeclareFunction':
    case 'TSEmptyBodyFunctionExpression':
    case 'TSIndexSignature':
    case 'TSNamespaceExportDeclaration':
      return true;
    default:
      return (node as { declare?: boolean }).declare === true;
  }
}

export function isFunctionOrClass(node: Node): boolean {
  const { type } = unwrap(node);
  return type === 'ArrowFunctionExpression' || type === 'FunctionExpression' || type === 'ClassExpression';
}

export function isDirective(node: Node): boolean {
  return node.type === 'ExpressionStatement' && typeof node.directive === 'string';
}

/** The statement under any labels. */
export function unlabel(node: Node): Node {
  while (node.type === 'LabeledStatement') node = node.body;
  return node;
}
