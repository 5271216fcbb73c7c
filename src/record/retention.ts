import { allowance } from './allowance.js';
import { CLEARED, isObject, type ErrorRecord, type RecordedFrame } from './frames.js';
import { runningHandler } from './handlers.js';
import { recordOf, state } from './state.js';

/** How many errors hold the program's values at one time. */
const MAX_ERRORS = 32;
/** A long unwinding holds values for this many frames at each end. */
const FRAMES_AT_EACH_END = 64;
/** Values are held for one or two of these. */
const SWEEP_MS = 500;

/** Frames frozen early because newer errors push them out. Nobody may ever report those, so this is rationed. */
const mayFreeze = allowance(4096, 256);
/** A timer for each report would show in a flood, where newer errors push the values out anyway. */
const mayHurry = allowance(50, 10);
// Taken now, before a test's fake timers replace it.
const { setTimeout } = globalThis;

/** Lets a frame hold the program's values, briefly and in bounded number. */
export function hold(record: ErrorRecord, frame: RecordedFrame): void {
  const { holding } = record;
  if (holding.push(frame) > 2 * FRAMES_AT_EACH_END) release(holding.splice(FRAMES_AT_EACH_END, 1));
  if (holding.length > 1) return;
  record.age = 0;
  if (state.holding.push(record) > MAX_ERRORS) {
    const oldest = state.holding.shift()!;
    settle(oldest, (count) => mayFreeze(count));
  }
  if (!state.isSweepDue) scheduleSweep();
}

/** Lets go, as soon as this turn ends, of the values of a frame that a report has copied. */
export function releaseSoon(frame: RecordedFrame): void {
  if (state.keepsValues || state.reported.length >= MAX_ERRORS * 2 * FRAMES_AT_EACH_END) return;
  if (state.reported.length === 0 && !mayHurry(1)) return;
  if (state.reported.push(frame) > 1) return;
  later(() => {
    for (const reported of state.reported.splice(0)) reported.values = undefined;
  }, 0);
}

/** Forgets an error's values, and their copies, for good. */
export function clearValues(error: unknown): void {
  const record = recordOf(error);
  for (const end of [record?.head, record?.first]) {
    for (let frame = end; frame; frame = frame.callee) Object.assign(frame, { values: undefined, frozen: CLEARED });
  }
}

function settle(record: ErrorRecord, isAffordable: (frames: number) => boolean): void {
  const frames = record.holding;
  record.holding = [];
  try {
    let count = 0;
    for (const frame of frames) if (!frame.frozen) count++;
    const hasWork = count > 0 || frames.some(({ stack }) => stack);
    if (hasWork && isAffordable(count)) state.host?.freeze(frames);
  } catch {
    // The traceback will say that the values were dropped.
  }
  release(frames);
}

function release(frames: readonly RecordedFrame[]): void {
  for (const frame of frames) {
    frame.values = undefined;
    if (!Array.isArray(frame.stack)) frame.stack = undefined;
  }
}

function scheduleSweep(): void {
  state.isSweepDue = true;
  later(sweep, SWEEP_MS);
}

function sweep(): void {
  state.isSweepDue = false;
  if (state.keepsValues === 'all') return;
  const error = state.last?.deref();
  const kept = state.keepsValues && state.last ? recordOf(error) : undefined;
  state.holding = state.holding.filter((record) => {
    if (record !== kept && record.age++ > 0) settle(record, () => true);
    return record.holding.length > 0;
  });
  for (const [value, record] of state.primitives) if (record.holding.length === 0) state.primitives.delete(value);
  if (!kept) state.last = isObject(error) ? new WeakRef(error) : undefined;
  // Drops the handlers that have ended, and with them their errors.
  runningHandler();
  if (state.holding.some((record) => record !== kept)) scheduleSweep();
}

/** A timer that does not keep the program running. */
function later(action: () => void, milliseconds: number): void {
  const timer: number | { unref?(): void } = setTimeout(action, milliseconds);
  if (typeof timer === 'object') timer.unref?.();
  else (globalThis as { Deno?: { unrefTimer(id: number): void } }).Deno?.unrefTimer(timer);
}
