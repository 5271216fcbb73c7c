import type { RedactOptions } from '../../model/options.js';
import { repr } from '../../model/repr.js';
import type { Frame, Local, SourceLine, Traceback, TracedError } from '../../model/traceback.js';
import type { ErrorSummary } from '../values/error.js';
import { Renumbering } from '../values/references.js';
import { isSecretText } from './names.js';
import { policyFor } from './policy.js';
import { scrubbers } from './redactor.js';
import { Scrubber } from './scrubber.js';
import { REDACTED } from './stretch.js';
import { learnValue, redactValue } from './values.js';

export { createRedactor, redactorOf, redactText, type Redactor } from './redactor.js';

type DraftError = TracedError & Pick<ErrorSummary, 'value'>;

/**
 * Finishes a draft, in place: removes its secrets and writes every `repr` from its `value`. Values and source lines
 * are replaced, never changed, so they may be shared with a cache.
 */
export function redactTraceback(draft: Traceback, options: RedactOptions | false | undefined): Traceback {
  const errors: DraftError[] = draft.errors;
  const locals: Local[] = [];
  const thrown = new Map<DraftError, Local>();
  const add = (local: Local): unknown => locals.push(local);
  errors.forEach((error) => {
    if (error.value) thrown.set(error, { name: '', repr: '', value: error.value });
    error.properties?.forEach(add);
    error.frames.forEach((frame) => {
      frame.locals?.forEach(add);
      frame.expressions?.forEach(add);
    });
  });
  thrown.forEach(add);

  const scrubber = options !== false && new Scrubber(policyFor(options));
  scrubbers.set(draft, scrubber);
  if (scrubber) {
    locals.forEach((local) => learnLocal(local, scrubber));
    learnTexts(draft, scrubber);
    locals.forEach((local) => redactLocal(local, scrubber));
    scrubTexts(draft, scrubber);
    scrubber.shared.clear();
  }
  const renumbering = new Renumbering();
  const values = locals.map(({ value }) => value && renumbering.apply(value));
  const { objects } = renumbering;
  const printing = objects.size > 0 ? { resolve: (id: number) => objects.get(id) } : undefined;
  locals.forEach((local, index) => {
    const value = values[index];
    if (!value) return;
    local.value = value;
    local.repr = repr(value, printing);
  });
  for (const [error, local] of thrown) {
    error.message = local.repr;
    delete error.value;
  }
  return draft;
}

function learnLocal({ name, value, repr }: Local, scrubber: Scrubber): void {
  learnValue(value ?? { kind: 'string', text: unquote(repr) }, scrubber.policy.suspicion(name), scrubber);
}

function redactLocal(local: Local, scrubber: Scrubber): void {
  const suspicion = scrubber.policy.suspicion(local.name);
  if (local.value) local.value = redactValue(local.value, suspicion, scrubber);
  else if (/^(?:None|True|False|<uninitialized>)$/.test(local.repr)) return;
  else local.repr = isSecretText(unquote(local.repr), suspicion) ? REDACTED : scrubber.text(local.repr);
  // An expression's name is source, and an error's property may be named by data.
  if (!local.kind) local.name = scrubber.source(local.name);
}

function unquote(text: string): string {
  return /^['"`]/.test(text) && text.endsWith(text[0]!) ? text.slice(1, -1) : text;
}

function learnTexts({ errors, sources }: Traceback, scrubber: Scrubber): void {
  for (const error of errors as DraftError[]) {
    if (!error.value) scrubber.learnFromText(error.message);
    for (const note of error.notes ?? []) scrubber.learnFromText(note);
    error.frames.forEach(({ code, source }) => {
      if (!source) scrubber.learnFromSource(code ?? '');
      else if (!scrubber.isClean(source)) learnLines(source, scrubber);
    });
  }
  if (sources) for (const text of Object.values(sources)) scrubber.learnFromSource(text);
}

function learnLines(lines: SourceLine[], scrubber: Scrubber): void {
  let previous = '';
  for (const { text } of lines) {
    // A formatter moves a long literal to the line after its name.
    const isContinued = previous.endsWith('=') || previous.endsWith(':');
    scrubber.learnFromSource(isContinued ? `${previous} ${text.trimStart()}` : text);
    previous = text;
  }
}

function scrubTexts(draft: Traceback, scrubber: Scrubber): void {
  const scrub = (text: string): string => scrubber.text(text);
  for (const error of draft.errors) {
    error.type = scrub(error.type);
    error.message = scrub(error.message);
    if (error.notes) error.notes = error.notes.map(scrub);
    if (error.suggestion) error.suggestion = scrub(error.suggestion);
    for (const frame of error.frames) scrubFrame(frame, scrubber);
  }
  if (draft.hints) draft.hints = draft.hints.map(scrub);
  if (draft.sources) {
    const files = Object.entries(draft.sources);
    draft.sources = Object.fromEntries(files.map(([file, text]) => [scrubFile(file, scrubber), scrubber.source(text)]));
  }
}

function scrubFrame(frame: Frame, scrubber: Scrubber): void {
  if (!frame.source || scrubber.hasLearned || !scrubber.isClean(frame.source)) scrubSource(frame, scrubber);
  if (frame.remarks) frame.remarks = frame.remarks.map((remark) => scrubber.text(remark));
  if (frame.file) frame.file = scrubFile(frame.file, scrubber);
}

function scrubSource(frame: Frame, scrubber: Scrubber): void {
  const { code, source } = frame;
  const isCut = source?.some((line) => line.length !== undefined);
  if (code) frame.code = scrubber.source(code, isCut ? { start: true, end: true } : undefined);
  if (!source) return;
  const scrubbed = source.map((line) => scrubLine(line, scrubber));
  if (frame.code !== code || scrubbed.some((line, at) => line !== source[at])) frame.source = scrubbed;
  else scrubber.noteUnchanged(source);
}

function scrubLine(line: SourceLine, scrubber: Scrubber): SourceLine {
  const text = scrubber.source(line.text, line.length ? { start: (line.column ?? 1) > 1, end: true } : undefined);
  return text === line.text ? line : { ...line, text };
}

/** A script's URL may carry credentials. A path is left alone: tools must be able to open it. */
function scrubFile(file: string, scrubber: Scrubber): string {
  return file.includes('://') || file.startsWith('data:') ? scrubber.text(file) : file;
}
