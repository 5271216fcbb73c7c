import type * as Ast from 'oxc-parser';
import { StepKind } from '../../model/protocol.js';
import { hoist, rewriteDeclaration } from './declarations.js';
import { rewriteStep } from './expressions.js';
import type { FrameRewrite } from './frame.js';
import { rewriteBody } from './statements.js';

type Loop = Ast.ForStatement | Ast.ForInStatement | Ast.ForOfStatement | Ast.WhileStatement | Ast.DoWhileStatement;

/** Rewrites a loop. Returns what must run before it. */
export function rewriteLoop(frame: FrameRewrite, node: Loop, labels: readonly string[]): string | undefined {
  const body = (first = '', marker = ''): void => {
    frame.loops.push({ labels, marker });
    rewriteBody(frame, node.body, first, marker);
    frame.loops.pop();
  };
  switch (node.type) {
    case 'WhileStatement':
      rewriteClause(frame, node.test, []);
      return void body();
    case 'DoWhileStatement':
      body();
      return void rewriteClause(frame, node.test, []);
    case 'ForStatement': {
      const { init, test, update } = node;
      const isDeclaration = init?.type === 'VariableDeclaration';
      const before = isDeclaration
        ? rewriteDeclaration(frame, init, true)
        : init && rewriteStep(frame, init, [init])?.code;
      // Each iteration has its own variables, so they are copied as it starts.
      const copies = isDeclaration ? copiesOf(frame, init) : [];
      if (test) rewriteClause(frame, test, copies);
      if (update) rewriteClause(frame, update, []);
      body(test ? '' : copies.join());
      return before ?? undefined;
    }
    default: {
      const { left, right } = node;
      const isAwait = node.type === 'ForOfStatement' && node.await;
      if (left.type === 'VariableDeclaration') hoist(frame, left);
      const step = rewriteStep(
        frame,
        { start: node.start, end: right.end },
        [left, right],
        isAwait ? StepKind.await : StepKind.plain,
      );
      const handler = frame.openHandlers.at(-1);
      const wasPaused = handler?.isPaused ?? false;
      if (handler && isAwait) handler.isPaused = true;
      frame.repeatsMarker = true;
      // The iterator runs again after the body, so the head's marker is set again there.
      body(left.type === 'VariableDeclaration' ? copiesOf(frame, left).join() : '', step?.code);
      if (handler && isAwait) handler.isPaused = wasPaused;
      return step?.code;
    }
  }
}

function rewriteClause(frame: FrameRewrite, clause: Ast.Node, copies: readonly string[]): void {
  const before = frame.file.edits.insert(clause.start);
  const code = rewriteStep(frame, clause, [clause])?.code;
  before.text = (code ? [...copies, code] : copies).map((expression) => `${expression},`).join('');
}

function copiesOf(frame: FrameRewrite, declaration: Ast.VariableDeclaration): readonly string[] {
  return frame.isSilent ? [] : frame.variables.copiesOf(declaration);
}
