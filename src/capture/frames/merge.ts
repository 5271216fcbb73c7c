import { STEP_KINDS, StepKind } from '../../model/protocol.js';
import type { FunctionEntry } from '../../model/table.js';
import { origin, type RecordedFrame } from '../../record/frames.js';
import { resolveUnit } from '../../record/units.js';
import { inBundledUnits } from '../maps/index.js';
import { callsOf, type Call } from './calls.js';
import { stackLines } from './engine-stack.js';
import { guessPosition } from './guess.js';
import type { Failure } from './spans.js';
import { contains, stepOfMarker } from './table-lookup.js';
import { viewOfUnit, type View } from './views.js';

export interface Located {
  recorded: RecordedFrame;
  view: View;
  entry: FunctionEntry;
}

/** The function that a recorded frame ran in. A function that was sent here as text has none. */
export function locate(recorded: RecordedFrame): Located | undefined {
  const unit = resolveUnit(recorded.unit);
  const view = unit && viewOfUnit(unit);
  const entry = view?.table?.functions[view.table.points[recorded.point]?.[0] ?? -1];
  return view && entry && { recorded, view, entry };
}

/**
 * Merges the engine's stack, which has exact columns and foreign frames but stops early, with the recorded frames,
 * which have variables and cross every `await`. Both, and the result, run from the innermost call outwards.
 */
export function mergeCalls(engineCalls: Call[], head: RecordedFrame | undefined, failure: Failure): Call[] {
  const frames = recordedFrames(head, engineCalls);
  const merged: Call[] = [];
  const bundled = frames.filter(({ recorded }) => typeof recorded.unit !== 'string').map(({ view }) => view);
  let engine = inBundledUnits(engineCalls, bundled);
  let next = 0;
  let unmatched: Located[] = [];

  const flush = (until: number): void => {
    let passed = engine.slice(next, until);
    // The map of inlined code can put two calls in one function. Had it really been called twice, both would be recorded.
    const last = until < engine.length ? merged.at(-1) : undefined;
    if (last?.recorded && bundled.includes(last.view!)) passed = passed.filter(({ entry }) => entry !== last.entry);
    const isBundled = unmatched.some(({ recorded }) => typeof recorded.unit !== 'string');
    if (!isBundled && merged.length === 0 && unmatched[0] && isPlainThrow(unmatched[0].recorded)) {
      passed = creation(passed, frames);
    }
    for (const item of isBundled ? standIn(passed, unmatched) : [...passed, ...unmatched]) {
      if ('offset' in item) merged.push(item);
      else {
        const inner = merged.at(-1);
        const callee = inner && !inner.created ? (inner.entry?.name ?? inner.engine?.function ?? '') : failure;
        const { recorded, view, entry } = item;
        const { offset, isApproximate } = guessPosition(view, entry, recorded.marker, callee);
        merged.push({ view, entry, offset, recorded, isApproximate });
      }
    }
    unmatched = [];
    next = until;
  };

  for (const frame of frames) {
    const match = findMatch(engine, next, frame, frame === frames[0], unmatched.length === 0);
    if (match < 0) unmatched.push(frame);
    else {
      if (match > next || unmatched.length > 0) flush(match);
      const { engine: line, view, entry, offset } = engine[next++]!;
      merged.push({ engine: line, view, entry, offset, recorded: frame.recorded });
    }
    const { stack } = frame.recorded;
    if (!stack) continue;
    // A stack taken at this frame, whose first line is the frame itself, knows its callers better.
    if (match < 0) flush(engine.length);
    const deeper = callsOf(Array.isArray(stack) ? (stack as string[]) : stackLines(stack)).slice(1);
    if (deeper.length >= engine.length - next) [engine, next] = [inBundledUnits(deeper, bundled), 0];
  }
  flush(engine.length);
  return merged;
}

function recordedFrames(head: RecordedFrame | undefined, engine: Call[]): Located[] {
  const chain = (from: RecordedFrame | undefined): Located[] => {
    const frames: Located[] = [];
    for (let frame = from; frame; frame = frame.callee) {
      const located = locate(frame);
      if (located) frames.push(located);
    }
    return frames.reverse();
  };
  const frames = chain(head);
  const earlier = chain(head && origin(head).earlier);
  // An error that was kept and thrown again has its first way too. A constant that is thrown often does not.
  const [first] = earlier;
  const isBirthplace =
    first && (!isPlainThrow(first.recorded) || findMatch(engine, 0, first, first.entry.parent >= 0) >= 0);
  return isBirthplace ? [...earlier, ...frames] : frames;
}

/** `followsMatch` says that the frame's callee was found just before `from`. */
function findMatch(
  engine: Call[],
  from: number,
  { recorded, entry }: Located,
  isInnermost: boolean,
  followsMatch = false,
): number {
  const step = stepOfMarker(entry, recorded.marker);
  let sameFunction = -1;
  for (let at = from; at < engine.length; at++) {
    if (engine[at]!.entry !== entry) continue;
    if (!step || contains(step, engine[at]!.offset)) return at;
    if (sameFunction < 0) sameFunction = at;
  }
  // An error that a function makes in one statement and throws in another stands where Node puts it. So does one from
  // a place that has no marker, such as a parameter's default, or the closing of an iterator by a `break`.
  const isNext = sameFunction === (followsMatch ? engine.findIndex((call, at) => at >= from && call.entry) : from);
  const isElsewhere = recorded.marker % STEP_KINDS !== StepKind.await && (isInnermost || isNext);
  return isElsewhere ? sameFunction : -1;
}

function isPlainThrow({ marker }: RecordedFrame): boolean {
  return marker % STEP_KINDS === StepKind.throw;
}

/** Of the stack where an error was made before it was thrown, the calls that are not also the thrower's callers. */
function creation(calls: Call[], frames: Located[]): Call[] {
  const common = calls.findIndex(
    (call) => call.entry?.parent === -1 || frames.some(({ entry }) => entry === call.entry),
  );
  return calls.slice(0, common < 0 ? undefined : common).map((call) => ({ ...call, created: true }));
}

/**
 * A bundle's frames name the bundle, not the source, so each recorded frame takes the place of one of the program's.
 * Those left over, which a minifier inlined or the engine did not reach, follow the last.
 */
function standIn(calls: Call[], recorded: Located[]): (Call | Located)[] {
  const isOwn = ({ engine }: Call): boolean => engine?.origin === undefined && engine?.file !== undefined;
  const last = calls.findLastIndex(isOwn);
  const left = [...recorded];
  const placed = calls.flatMap((call, at): (Call | Located)[] =>
    isOwn(call) && left.length > 0 ? left.splice(0, at === last ? Infinity : 1) : [call],
  );
  return [...placed, ...left];
}
