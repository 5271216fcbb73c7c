const { imul } = Math;

/** A 32-bit sum that any changed word changes. `node:crypto` would cost a warm start more than all its files do. */
export function checksum(words: Int32Array, from: number, to: number): number {
  let sum = to - from;
  for (let index = from; index < to; index++) sum = imul(sum ^ words[index]!, 0x2c1b3c6d);
  return sum;
}

/** A short name for a text: 62 bits, in letters and digits. */
export function digest(text: string): string {
  let low = 0x6a09e667;
  let high = 0x3c6ef372;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    low = imul(low ^ unit, 0x01000193);
    high = imul((high << 13) ^ (high >>> 19) ^ unit, 0x2c1b3c6d);
  }
  return (low >>> 1).toString(36).padStart(6, '0') + (high >>> 1).toString(36).padStart(6, '0');
}
