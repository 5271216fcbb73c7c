/** The contract between instrumented code and the recorder. Bundles outlive releases, so it only ever grows. */

/**
 * The one global that instrumented code calls, always inside a `try`. It is given the error, the unit, the site, the
 * marker, the extras and the variables. Each operand makes a function larger to compile and to inline, so the extras
 * (a reader, the awaited promise, the handler) end with the last that is needed.
 */
export const RECORDER = '__stackglass';

/** A site holds `(point * EVENTS + event) * EXTRAS + count`, where `count` is that of the extras. */
export const EXTRAS = 4;

/** What is happening to the error. */
export const Event = {
  /** It leaves a function. */
  exit: 0,
  /** It leaves an async function, and so rejects a promise. */
  reject: 1,
  /** A `catch` block takes it. */
  catch: 2,
  /** A `finally` block runs before it goes on. */
  finally: 3,
  /** A promise's rejection handler takes it. */
  rejectionHandler: 4,
} as const;
export const EVENTS = 8;

/** What the running statement does. A marker holds `step * STEP_KINDS + kind`. */
export const StepKind = {
  plain: 0,
  /** A `throw` whose operand calls nothing. */
  throw: 1,
  await: 2,
} as const;
export const STEP_KINDS = 3;
