import { Event, EVENTS, EXTRAS, RECORDER } from '../model/protocol.js';
import { allowance } from './allowance.js';
import { calleeOf, earlierThrow, reject } from './callee.js';
import { isObject, Status, UNINITIALIZED, type Context, type ErrorRecord, type RecordedFrame } from './frames.js';
import { Handler, runningHandler } from './handlers.js';
import { hold } from './retention.js';
import { takeStack } from './stacks.js';
import { recordOf, state, type RecorderHost } from './state.js';
import type { UnitReference } from './units.js';

type Reader = (gate: () => unknown) => unknown[];

/** The depth of the last frame that an error's own stack reaches by default. */
const ENGINE_DEPTH = 9;
const MAX_PRIMITIVES = 32;
/** A loop that retries from its own handler would otherwise keep every error that it ever had. */
const MAX_CONTEXTS = 100;

const mayTakeStack = allowance(1000, 200);

/** Defines the global that instrumented code calls. The first copy of the library to ask provides it. */
export function startRecording(host: RecorderHost): void {
  if (state.host) return;
  state.host = host;
  Reflect.defineProperty(globalThis, RECORDER, { value: recordFrame, configurable: true });
}

/** A marker that is a handler says that a `finally` block has run since the frame was recorded. */
function recordFrame(
  error: unknown,
  unit: UnitReference,
  site: number,
  marker: number | Handler,
  ...values: unknown[]
): Handler | undefined {
  const extras = site % EXTRAS;
  const reader = extras > 0 ? (values.shift() as Reader | 0) : 0;
  const awaited = extras > 1 ? values.shift() : 0;
  const handler = extras > 2 ? (values.shift() as Handler | null | undefined) : undefined;
  const event = ((site - extras) / EXTRAS) % EVENTS;
  const record = recordOf(error) ?? createRecord(error);
  const resumed = typeof marker === 'object' ? marker : handler || undefined;
  let frame = resumed && Object.is(resumed.error, error) ? resumed.frame : undefined;

  // An error that its handler throws on keeps the place where it reached the frame.
  if (!frame || frame.event === Event.rejectionHandler) {
    const step = typeof marker === 'number' ? marker : -1;
    const callee = frame ? frame.callee : calleeOf(record, event, step, awaited);
    if (values[0] === recordFrame) values[0] = UNINITIALIZED;
    if (reader) readGuarded(reader, values);
    const context = frame ? undefined : contextOf(error, handler || undefined, callee, values);
    const depth = callee ? callee.depth + 1 : 0;
    const point = Math.floor(site / (EXTRAS * EVENTS));
    frame = {
      unit,
      point,
      event,
      marker: step,
      callee,
      depth,
      status: 0,
      values,
      frozen: undefined,
      earlier: undefined,
      context,
      stack: undefined,
    };
    if (!callee && isObject(error)) frame.earlier = earlierThrow(record, frame);
    const needsStack = depth === ENGINE_DEPTH || (depth === 0 && !state.host?.isError(error));
    if (needsStack && mayTakeStack(1)) frame.stack = takeStack(recordFrame);
    hold(record, frame);
  }
  record.head = frame;

  if (event === Event.exit) frame.status = Status.thrown;
  else if (event === Event.reject) reject(record, frame);
  else {
    frame.status = event === Event.finally ? Status.held : Status.handled;
    const opened = new Handler(error, frame);
    opened.resume();
    return opened;
  }
  return undefined;
}

function createRecord(error: unknown): ErrorRecord {
  const record: ErrorRecord = {
    head: undefined,
    delivered: undefined,
    first: undefined,
    awaited: undefined,
    holding: [],
    age: 0,
  };
  const { records, primitives } = state;
  if (isObject(error)) records.set(error, record);
  else if (primitives.set(error, record).size > MAX_PRIMITIVES) primitives.delete(primitives.keys().next().value);
  state.last = { deref: () => error };
  return record;
}

/** Reading a variable in its dead zone throws. The gate counts the reads, so the next attempt can skip that one. */
function readGuarded(reader: Reader, values: unknown[]): void {
  let dead: Set<number> | undefined;
  let position = 0;
  const gate = (): boolean => {
    position++;
    return !dead?.has(position - 1);
  };
  for (;;) {
    try {
      position = 0;
      const read = reader(gate);
      for (let at = 0; at < read.length; at++) values.push(dead?.has(at) ? UNINITIALIZED : read[at]);
      return;
    } catch (failure) {
      if (position === 0 || dead?.has(position - 1)) throw failure;
      (dead ??= new Set()).add(position - 1);
    }
  }
}

function contextOf(
  error: unknown,
  own: Handler | undefined,
  callee: RecordedFrame | undefined,
  values: unknown[],
): Context | undefined {
  const handler = own ?? (callee ? undefined : runningHandler());
  if (handler)
    return Object.is(handler.error, error) ? undefined : link(handler.error, handler.frame, own ? 'block' : 'caller');
  // A rejection handler from another file, or a callback, shows only by the error that it is given, maybe after `this`.
  for (let at = 0; at < 2; at++) {
    const value = values[at];
    if (typeof value !== 'object' || value === error || !state.host?.isError(value)) continue;
    const head = recordOf(value)?.head;
    return head?.status === Status.handled ? undefined : link(value, head, at);
  }
  return undefined;
}

function link(error: unknown, frame: RecordedFrame | undefined, via: Context['via']): Context | undefined {
  let length = 1;
  for (let inner = frame, seen = 0; inner && seen < 100; inner = inner.callee, seen++) {
    length = Math.max(length, (inner.context?.length ?? 0) + 1);
  }
  return length > MAX_CONTEXTS ? { error, frame: undefined, via, length: 0 } : { error, frame, via, length };
}
