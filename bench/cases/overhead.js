// What instrumented code costs while nothing throws.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { EVERYTHING, HOOKED, program } from '../hook.js';
import { timeServers } from '../load.js';
import { medianRound, withSides } from '../turns.js';

const TURN_MS = 50;
const WORKLOADS = {
  acorn: 'acorn parses lodash',
  marked: 'marked renders three READMEs',
  yaml: 'js-yaml writes and reads a lock file',
  typescript: 'TypeScript checks this project',
};

const sidesWith = (args) => ({ ours: { args, execArgv: HOOKED, env: EVERYTHING }, baseline: { args } });

function timeWorkload(name) {
  return withSides(program('workload.js'), sidesWith([name]), async ({ ours, baseline }) => {
    assert.deepEqual([ours.greeting, baseline.greeting], [{ isInstrumented: true }, { isInstrumented: false }]);
    const running = new Map([ours, baseline].map((side) => [side, side.nextMessage()]));
    for (const side of running.keys()) side.child.send('start');
    while (running.size > 0) {
      for (const [side, done] of running) {
        if (await side.turn(() => Promise.race([done, sleep(TURN_MS)]))) running.delete(side);
      }
    }
    return { ours: ours.milliseconds, baseline: baseline.milliseconds };
  });
}

async function timeExpress() {
  const pathOf = (id) => `/orders/${id}?currency=USD`;
  const { reports, ...times } = await timeServers(program('shop.js'), sidesWith([]), { count: 16_000, pathOf });
  assert.deepEqual([reports.ours.isInstrumented, reports.baseline.isInstrumented], [true, false]);
  assert.deepEqual([reports.ours.failed, reports.baseline.failed], [0, 0]);
  return times;
}

export default async function overhead() {
  const contests = [
    ...Object.entries(WORKLOADS).map(([name, work]) => [work, () => timeWorkload(name)]),
    ['Express answers 16,000 requests', timeExpress],
  ];
  const rows = [];
  for (const [work, round] of contests) {
    const { ours, baseline } = await medianRound(work === WORKLOADS.typescript ? 5 : 11, round);
    rows.push({
      work: `No throws: ${work}`,
      ours,
      baseline,
      unit: 'ms',
      baselineName: 'plain Node',
      target: { atMost: 1.15 },
    });
  }
  const mean = (side) => Math.exp(rows.reduce((sum, row) => sum + Math.log(row[side]), 0) / rows.length);
  return [
    ...rows,
    {
      ...rows[0],
      work: 'No throws: geometric mean',
      ours: mean('ours'),
      baseline: mean('baseline'),
      target: { atMost: 1.05 },
    },
  ];
}
