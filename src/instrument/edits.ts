import type { Comment } from 'oxc-parser';
import { lineStarts } from '../model/lines.js';

/** Its text may be set later, when what it depends on is known. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

/**
 * Edits by original offset that never add or remove a line. Those at one offset apply in the order they were made.
 * Unlike a general string editor, it can reserve a place before its text is known, and it yields `Shifts` as it goes.
 */
export class Edits {
  readonly #edits: Edit[] = [];
  readonly #source: string;
  /** Where an annotation such as `@__PURE__` starts, by the offset of the code that it is about. */
  readonly #annotations = new Map<number, number>();

  /** Nothing is inserted between an annotation among `comments` and the code after it on its line. */
  constructor(source: string, comments: readonly Comment[] = []) {
    this.#source = source;
    comments.forEach(({ type, value, start, end }) => {
      if (type !== 'Block' || !/^ *[#@]__\w+__ *$/.test(value)) return;
      let code = end;
      while (source[code] === ' ') code++;
      this.#annotations.set(code, start);
    });
  }

  insert(offset: number, text = ''): Edit {
    return this.#add(offset, offset, text);
  }

  /** Writes `text` over as many characters. */
  overwrite(offset: number, text: string): void {
    this.#add(offset, offset + text.length, text);
  }

  /** Turns a range into white space. */
  blank(start: number, end: number): void {
    this.#annotations.delete(end);
    this.overwrite(start, this.#source.slice(start, end).replace(/./g, ' '));
  }

  apply(): { code: string; shifts: number[] } {
    const source = this.#source;
    const starts = lineStarts(source);
    const edits = this.#edits.filter(({ text }) => text);
    const annotations = this.#annotations;
    if (annotations.size > 0) {
      edits.forEach((edit) => {
        if (edit.start === edit.end) edit.start = edit.end = annotations.get(edit.start) ?? edit.start;
      });
    }
    edits.sort((a, b) => a.start - b.start || a.end - b.end);
    const shifts: number[] = [];
    const pieces: string[] = [];
    let copied = 0;
    let line = 1;
    let shift = 0;
    for (let at = 0; at < edits.length; at++) {
      const { start, end, text } = edits[at]!;
      pieces.push(source.slice(copied, start), text);
      copied = end;
      if (end > start) continue;
      for (; line < starts.length && starts[line]! <= start; line++) shift = 0;
      const column = start - starts[line - 1]! + 1;
      shifts.push(line, column + shift, column + shift + text.length, column);
      shift += text.length;
    }
    pieces.push(source.slice(copied));
    return { code: pieces.join(''), shifts };
  }

  #add(start: number, end: number, text: string): Edit {
    const edit = { start, end, text };
    this.#edits.push(edit);
    return edit;
  }
}
