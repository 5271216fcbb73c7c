import { checksum } from './checksum.js';
import type { Positions, Runnable, Transformed } from './job.js';

const SECTIONS = { key: 0, source: 1, head: 2, code: 3, positions: 4, table: 5 };
type Section = keyof typeof SECTIONS;
/** The offset at which the first section starts and each one ends, then a checksum. */
const CHECKSUM_AT = 28;
const HEADER_BYTES = 32;

/**
 * One transformed file as bytes. The same bytes are stored in the cache, sent between threads and kept for tracebacks,
 * and each section is decoded only when it is needed.
 */
export class Entry {
  readonly bytes: Buffer;

  constructor(bytes: Uint8Array) {
    this.bytes = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  static of(key: string, source: string, { code, shifts, mappings, table = '', ...head }: Transformed): Entry {
    const texts = [key, source, JSON.stringify(head), code, JSON.stringify({ shifts, mappings }), table];
    const size = texts.reduce((sum, text) => sum + Buffer.byteLength(text), HEADER_BYTES);
    const bytes = Buffer.alloc((size + 3) & ~3);
    let end = HEADER_BYTES;
    bytes.writeUInt32LE(end);
    for (const [index, text] of texts.entries()) {
      end += bytes.write(text, end);
      bytes.writeUInt32LE(end, 4 + 4 * index);
    }
    const entry = new Entry(bytes);
    bytes.writeInt32LE(entry.#checksum(), CHECKSUM_AT);
    return entry;
  }

  /** Whether these bytes are whole, and were made for this key from this very source. */
  isFor(key: string, source: string): boolean {
    const { bytes } = this;
    if (bytes.length < HEADER_BYTES || bytes.readInt32LE(CHECKSUM_AT) !== this.#checksum()) return false;
    return this.text('key') === key && this.text('source') === source;
  }

  text(section: Section): string {
    return this.bytes.toString('utf8', this.#offset(SECTIONS[section]), this.#offset(SECTIONS[section] + 1));
  }

  #offset(index: number): number {
    return this.bytes.readUInt32LE(4 * index);
  }

  /** The key and the source are compared whole, so they need no part in it. */
  #checksum(): number {
    let sum = checksum(this.bytes, this.#offset(SECTIONS.head));
    for (let index = SECTIONS.code; index <= SECTIONS.table + 1; index++) sum = (sum * 31 + this.#offset(index)) | 0;
    return sum;
  }

  #head?: Omit<Runnable, 'code'>;

  get head(): Omit<Runnable, 'code'> {
    return (this.#head ??= JSON.parse(this.text('head')) as Runnable);
  }

  positions(): Positions {
    return JSON.parse(this.text('positions')) as Positions;
  }
}
