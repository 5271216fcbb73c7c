// The transform with no cache, in a fresh process.
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { program } from '../hook.js';
import { paired, runNode } from '../measure.js';

const installed = (path) => fileURLToPath(new URL(`../../node_modules/${path}`, import.meta.url));
const time =
  (...args) =>
  () =>
    Number(runNode([program('transform.js'), ...args]));

export default async function transform() {
  const rows = [];
  for (const path of ['acorn/dist/acorn.js', 'lodash/lodash.js', 'rollup/dist/shared/rollup.js']) {
    const file = installed(path);
    const { ours, baseline } = await paired(
      { ours: time('stackglass', file), baseline: time('istanbul', file) },
      { rounds: 7, warmUp: 0 },
    );
    const work = `Transform, cold: ${path.split('/')[0]} (${Math.round(statSync(file).size / 1024)} KB)`;
    rows.push({
      work,
      ours,
      baseline,
      unit: 'ms',
      baselineName: 'istanbul-lib-instrument',
      target: { atMost: 1 / 10 },
    });
  }
  const file = installed('acorn/dist/acorn.js');
  const copies = Math.round(2 ** 20 / statSync(file).size);
  const { large, small } = await paired(
    { large: time('stackglass', file, copies * 10), small: time('stackglass', file, copies) },
    { rounds: 3, warmUp: 0 },
  );
  return [
    ...rows,
    {
      work: 'Transform of a 10 MB file',
      ours: large,
      baseline: small,
      unit: 'ms',
      baselineName: 'a 1 MB file',
      target: { atMost: 10 },
    },
  ];
}
