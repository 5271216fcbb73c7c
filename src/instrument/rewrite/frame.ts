import type { Node, Span } from 'oxc-parser';
import { EVENTS, EXTRAS, RECORDER, STEP_KINDS } from '../../model/protocol.js';
import { STEP_SIZE, type FunctionEntry } from '../../model/table.js';
import type { Routine, Scope } from '../analysis/scopes.js';
import type { FileRewrite } from './file.js';
import { Variables, type Slot } from './variables.js';

/** A block that runs while an error is being handled. Its markers are those from `first` to before `last`. */
export interface HandlerBlock {
  /** The variable of ours that holds the recorder's handler. */
  name: string;
  first: number;
  last: number;
  start: number;
  /** The code ahead suspends where we cannot insert anything, so the handler must not count as running. */
  isPaused: boolean;
}

/** A catch clause of a giant routine is given only its latest variables, which keeps the output linear in size. */
const MAX_SLOTS = 200;

/** The state of rewriting one routine, and the text of its markers and recorder calls. */
export class FrameRewrite {
  readonly variables: Variables;
  /** The handler blocks around the code being rewritten, outermost first. */
  readonly openHandlers: HandlerBlock[] = [];
  readonly handlers: HandlerBlock[] = [];
  /** The loops around it whose head runs again after the body. */
  readonly loops: { labels: string[]; marker: string }[] = [];
  /** While true, code is described in the table but not changed. */
  isSilent = false;
  hasAwait = false;
  /** A loop sets the marker of its head again. */
  repeatsMarker = false;
  /** The variable in which the last step left text that it parsed. The next marker lets go of it. */
  keptText: string | undefined;
  readonly marker: string;
  readonly error: string;
  readonly file: FileRewrite;
  readonly routine: Routine;
  readonly index: number;
  readonly entry: FunctionEntry;

  constructor(file: FileRewrite, routine: Routine, index: number, piecewise: boolean) {
    this.file = file;
    this.routine = routine;
    this.index = index;
    this.entry = file.table.functions[index]!;
    this.variables = new Variables(file, routine, this.entry, piecewise);
    this.marker = `${file.prefix}p`;
    this.error = `${file.prefix}e`;
  }

  get canSuspend(): boolean {
    const { async, generator, type } = this.routine.node as Node & { async?: boolean; generator?: boolean };
    return async === true || generator === true || (type === 'Program' && this.file.sourceType === 'module');
  }

  /** The lowest marker that no step has yet. */
  get nextMarker(): number {
    return (this.entry.steps.length / STEP_SIZE) * STEP_KINDS;
  }

  /** Adds a step to the table and returns its marker. */
  addStep({ start, end }: Span, kind: number, awaitStart = -1): number {
    const marker = this.nextMarker + kind;
    this.entry.steps.push(start, end, awaitStart);
    return marker;
  }

  /** The expression that sets a marker, and keeps the handler's state true after a suspension. */
  setMarker(marker: number, willSuspend: boolean): string {
    const handler = this.openHandlers.at(-1);
    const assignment = `${this.marker}=${marker}`;
    if (!handler || !this.canSuspend) return assignment;
    return `${assignment},${willSuspend || handler.isPaused ? this.pause() : `${handler.name}?.resume()`}`;
  }

  pause(): string {
    return this.openHandlers.map(({ name }) => `${name}?.pause()`).join();
  }

  nextHandlerName(): string {
    return this.variables.temporary(`h${this.handlers.length}`);
  }

  openHandler(start: number): HandlerBlock {
    const handler = { name: this.nextHandlerName(), first: this.nextMarker, last: Infinity, start, isPaused: false };
    this.handlers.push(handler);
    this.openHandlers.push(handler);
    return handler;
  }

  /** Returns the `finally` clause that ends the handler. It calls nothing, so it works on a full stack too. */
  closeHandler(): string {
    const handler = this.openHandlers.pop()!;
    handler.last = this.nextMarker;
    return `finally{if(${handler.name})${handler.name}.state=0}`;
  }

  /** The variables that can be in scope somewhere in `range` and can be named in `scope`. */
  slotsFor({ start, end }: Span, scope: Scope): Slot[] {
    const { own, uses } = this.variables;
    const slots = new Set<Slot>();
    for (let at = countBefore(own, end) - 1, tried = 0; at >= 0 && tried < MAX_SLOTS * 10; at--, tried++) {
      const slot = own[at]!;
      if (!slot.isGuarded && this.entry.variables[slot.index]![5] > start && slots.size < MAX_SLOTS) slots.add(slot);
    }
    for (let at = uses.length - 1; at >= 0 && uses[at]!.offset >= start; at--) slots.add(uses[at]!.slot);
    return [...slots].filter((slot) => !this.variables.isShadowed(slot, scope)).sort((a, b) => a.index - b.index);
  }

  /** The statement that hands an error, thrown in `range`, to the recorder. Nothing it does can throw. */
  record({ event, error = this.error, range, slots, into, marker = this.marker }: RecorderCall): string {
    const direct = slots.filter(({ isGuarded }) => !isGuarded);
    const guarded = slots.filter(({ isGuarded }) => isGuarded);
    const point = this.file.table.points.push([this.index, ...[...direct, ...guarded].map(({ index }) => index)]) - 1;
    const extras = [this.reader(guarded), this.hasAwait ? this.variables.temporary('a') : '0', this.#handlerIn(range)];
    while (extras.at(-1) === '0') extras.pop();
    const operands = [error, this.file.unit, (point * EVENTS + event) * EXTRAS + extras.length, marker, ...extras];
    const call = `${RECORDER}(${[...operands, ...direct.map(({ code }) => code)].join()})`;
    const self = this.routine.isDerivedConstructor ? this.variables.temporary('t') : undefined;
    const readThis = self ? `try{${self}=${RECORDER};${self}=this}catch{}` : '';
    return `${readThis}try{${into ? `${into}=` : ''}${call}}catch{}`;
  }

  /** A catch clause that records and throws on. */
  catchClause(call: RecorderCall): string {
    return `catch(${this.error}){${this.record(call)}throw ${this.error}}`;
  }

  /** The name of the reader of a piecewise routine's top-level declarations, which all its catch clauses share. */
  sharedReader: string | undefined;

  /** A function that reads variables which may be uninitialised. The recorder's argument tells it which to skip. */
  reader(slots: Slot[]): string {
    const gate = `${this.file.prefix}g`;
    const reads = slots.map(({ code }) => `${gate}()&&${code}`);
    if (this.sharedReader) return `${gate}=>[${[...reads, `...${this.sharedReader}(${gate})`].join()}]`;
    return reads.length > 0 ? `${gate}=>[${reads.join()}]` : '0';
  }

  /** The expression for the handler, if any, in whose block the marker stands. */
  #handlerIn({ start }: Span): string {
    let choice = '';
    for (let at = this.handlers.length - 1; at >= 0 && this.handlers[at]!.start >= start; at--) {
      const { name, first, last } = this.handlers[at]!;
      if (last > first && last < Infinity) choice += `${this.marker}>=${first}&&${this.marker}<${last}&&${name}||`;
    }
    return (
      choice +
      (this.openHandlers
        .map(({ name }) => name)
        .reverse()
        .join('||') || '0')
    );
  }
}

export interface RecorderCall {
  event: number;
  /** The expression for the error. */
  error?: string;
  range: Span;
  slots: Slot[];
  /** The variable that takes the handler. */
  into?: string;
  /** The expression for the marker. */
  marker?: string;
}

/** How many of the slots are declared before `offset`. A `var` counts from its declaration too: until then it is unset. */
function countBefore(slots: Slot[], offset: number): number {
  let low = 0;
  let high = slots.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((slots[middle]!.binding?.declared ?? 0) < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}
