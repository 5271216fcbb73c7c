const MAX_LENGTH = 60;

/** The candidate that `name` is most likely a misspelling of, if any is close enough. */
export function closestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_LENGTH) return undefined;
  let best: string | undefined;
  let bestDistance = name.length < 3 ? 0.9 : Math.min(3, Math.floor((name.length + 1) / 4)) + 0.4;
  for (const candidate of candidates) {
    if (candidate === name) return undefined;
    if (Math.abs(candidate.length - name.length) > bestDistance) continue;
    if (unshared(name, candidate) > bestDistance) continue;
    const distance = editDistance(name, candidate);
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** How many characters of `name` the other lacks in either case. Each takes an edit. */
function unshared(name: string, other: string): number {
  const lower = name.toLowerCase();
  const lowerOther = other.toLowerCase();
  let count = 0;
  for (let at = 0; at < lower.length; at++) if (!lowerOther.includes(lower[at]!)) count++;
  return count;
}

/** Edits, and swaps of neighbours, between two names. A change of case alone costs less. */
function editDistance(from: string, to: string): number {
  const lowerFrom = from.toLowerCase();
  const lowerTo = to.toLowerCase();
  let twoBack: number[] = [];
  let previous: number[] = [];
  for (let column = 0; column <= to.length; column++) previous.push(column);
  for (let row = 1; row <= from.length; row++) {
    const current = [row];
    for (let column = 1; column <= to.length; column++) {
      const a = from[row - 1];
      const b = to[column - 1];
      const change = a === b ? 0 : lowerFrom[row - 1] === lowerTo[column - 1] ? 0.3 : 1;
      const isSwap = row > 1 && column > 1 && a === to[column - 2] && from[row - 2] === b;
      const swap = isSwap ? twoBack[column - 2]! + 1 : Infinity;
      current.push(Math.min(previous[column]! + 1, current[column - 1]! + 1, previous[column - 1]! + change, swap));
    }
    twoBack = previous;
    previous = current;
  }
  return previous[to.length]!;
}
