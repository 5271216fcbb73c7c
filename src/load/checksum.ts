const { imul } = Math;

/**
 * A 32-bit sum that any changed word changes, of the whole words of `bytes` from the offset `start` on. `node:crypto`
 * would cost a warm start more than all its files do. The bytes must be aligned to four.
 */
export function checksum(bytes: Uint8Array, start: number): number {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  let sum = bytes.length;
  for (let index = start >> 2, count = words.length; index < count; index++)
    sum = imul(sum ^ words[index]!, 0x2c1b3c6d);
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
  return [low, high].map((half) => (half >>> 1).toString(36).padStart(6, '0')).join('');
}
