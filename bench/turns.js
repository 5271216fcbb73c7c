// A shared machine changes speed from second to second. Two processes that take short turns meet the same changes.
import { fork } from 'node:child_process';
import { once } from 'node:events';

/** Runs `round`, which times both sides, several times. Resolves to the round with the median ratio. */
export async function medianRound(rounds, round) {
  const results = [];
  while (results.length < rounds) results.push(await round());
  return results.sort((a, b) => a.ours / a.baseline - b.ours / b.baseline)[rounds >> 1];
}

/**
 * Starts a program for each side, waits for its first message, and gives them to `use`. A side is stopped outside its
 * turns, so that its compiler and collector threads take nothing from the other.
 */
export async function withSides(file, settings, use) {
  const sides = {};
  try {
    for (const [name, { args = [], execArgv = [], env }] of Object.entries(settings)) {
      const child = fork(file, args, { execArgv, env: { ...process.env, ...env } });
      sides[name] = new Side(child);
      sides[name].greeting = await sides[name].nextMessage();
      child.kill('SIGSTOP');
    }
    return await use(sides);
  } finally {
    for (const { child } of Object.values(sides)) child.kill('SIGKILL');
  }
}

class Side {
  /** The length of all its turns. */
  milliseconds = 0;

  constructor(child) {
    this.child = child;
    this.exited = once(child, 'exit');
  }

  async nextMessage() {
    const early = this.exited.then(([code]) => Promise.reject(new Error(`a benchmark program exited with ${code}`)));
    const [message] = await Promise.race([once(this.child, 'message'), early]);
    return message;
  }

  async turn(work) {
    const start = performance.now();
    this.child.kill('SIGCONT');
    const result = await work();
    this.child.kill('SIGSTOP');
    this.milliseconds += performance.now() - start;
    return result;
  }
}
