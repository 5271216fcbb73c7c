// A server where one request in ten fails and is logged.
import assert from 'node:assert/strict';
import { HOOKED, program } from '../hook.js';
import { timeServers } from '../load.js';
import { medianRound } from '../turns.js';

const COUNT = 20_000;

async function round() {
  const pathOf = (id) => `/orders/${id}?currency=${id % 10 === 0 ? 'XXX' : 'USD'}`;
  const sides = { ours: { execArgv: HOOKED, args: ['format'] }, baseline: {} };
  const { reports, ...times } = await timeServers(program('shop.js'), sides, { count: COUNT, pathOf });
  const failed = (COUNT * 1.5) / 10;
  assert.deepEqual([reports.ours.failed, reports.ours.withVariables], [failed, failed]);
  assert.deepEqual([reports.baseline.failed, reports.baseline.withVariables], [failed, 0]);
  return times;
}

export default async function server() {
  const { ours, baseline } = await medianRound(5, round);
  const work = 'Express answers 20,000 requests; 10% fail, and each is logged with its variables';
  return [
    { work, ours, baseline, unit: 'ms', baselineName: 'plain Node logging `error.stack`', target: { atMost: 1 / 0.9 } },
  ];
}
