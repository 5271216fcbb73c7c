// A server where one request in ten fails and is logged.
import assert from 'node:assert/strict';
import { HOOKED, program } from '../hook.js';
import { timeServers } from '../load.js';
import { medianPasses } from '../turns.js';

/** The engine optimises the reporter late, as only one request in ten runs it. */
const COUNTS = [10_000, 20_000, 70_000, 40_000];

async function round() {
  const pathOf = (id) => `/orders/${id}?currency=${id % 10 === 0 ? 'XXX' : 'USD'}`;
  const sides = { ours: { execArgv: HOOKED, args: ['format'] }, baseline: {} };
  const { reports, passes } = await timeServers(program('shop.js'), sides, { counts: COUNTS, pathOf });
  const failed = COUNTS.reduce((sum, count) => sum + count) / 10;
  assert.deepEqual([reports.ours.failed, reports.ours.withVariables], [failed, failed]);
  assert.deepEqual([reports.baseline.failed, reports.baseline.withVariables], [failed, 0]);
  return passes;
}

export default async function server() {
  const [, early, , late] = await medianPasses(5, round);
  return Object.entries({ '10,000 to 30,000': early, '100,000 to 140,000': late }).map(([requests, times]) => ({
    work: `Express answers requests ${requests}; 10% fail, and each is logged with its variables`,
    ...times,
    unit: 'ms',
    baselineName: 'plain Node logging `error.stack`',
    target: { atMost: 1 / 0.9 },
  }));
}
