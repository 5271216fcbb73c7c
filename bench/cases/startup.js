// The start of a 200-module app with a warm cache, against the same app under a module hook that does nothing.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { paired, timeProcess } from '../measure.js';

const MODULES = 200;
const REGISTER = new URL('../../dist/register.js', import.meta.url).href;

// The cheapest kind of hook that this Node has.
const IDLE_HOOK = `import module from 'node:module';
if (module.registerHooks) module.registerHooks({ load: (url, context, next) => next(url, context) });
else module.register('./idle-thread.mjs', import.meta.url);`;

const body = (n) => `
class Store${n} {
  constructor(rows) {
    this.rows = new Map(rows.map((row) => [row.id, row]));
  }
  async find(id) {
    const row = this.rows.get(id);
    if (!row) throw new RangeError('no row ' + id);
    return { ...row, found: true };
  }
}
${['sum', 'count', 'weigh', 'score', 'rank', 'tally']
  .map(
    (name) => `function ${name}(rows, options = {}) {
  const { limit = 10, factor = ${n} } = options;
  let total = 0;
  for (const row of rows.slice(0, limit)) {
    const value = row.amount * factor;
    if (Number.isFinite(value)) total += value;
  }
  return total;
}`,
  )
  .join('\n')}
const api = { Store: Store${n}, sum, count, weigh, score, rank, tally, ready: sum([{ amount: 1 }]) };
`;

const KINDS = {
  'ES modules': { extension: 'mjs', use: (path) => `import '${path}';`, give: 'export default api;' },
  CommonJS: { extension: 'cjs', use: (path) => `require('${path}');`, give: 'module.exports = api;' },
};

/** Each module loads up to four others. */
function writeApp(folder, { extension, use, give }) {
  for (let n = 0; n < MODULES; n++) {
    const children = [1, 2, 3, 4].map((child) => n * 4 + child).filter((child) => child < MODULES);
    const imports = children.map((child) => use(`./m${child}.${extension}`)).join('\n');
    writeFileSync(join(folder, `m${n}.${extension}`), `${imports}${body(n)}${give}\n`);
  }
  return join(folder, `m0.${extension}`);
}

export default async function startup() {
  const cwd = mkdtempSync(join(tmpdir(), 'stackglass-bench-'));
  try {
    mkdirSync(join(cwd, 'app'));
    writeFileSync(join(cwd, 'package.json'), '{}');
    writeFileSync(join(cwd, 'idle.mjs'), IDLE_HOOK);
    writeFileSync(join(cwd, 'idle-thread.mjs'), 'export const load = (url, context, next) => next(url, context);');
    const options = { cwd, env: { STACKGLASS_CACHE_DIR: join(cwd, 'cache') } };
    const rows = [];
    for (const [name, kind] of Object.entries(KINDS)) {
      const main = writeApp(join(cwd, 'app'), kind);
      const { ours, baseline } = await paired(
        {
          ours: () => timeProcess(['--import', REGISTER, main], options),
          baseline: () => timeProcess(['--import', './idle.mjs', main], options),
        },
        { rounds: 61 },
      );
      rows.push({
        work: `Start of a ${MODULES}-module app, warm cache, ${name}`,
        ours,
        baseline,
        unit: 'ms',
        baselineName: 'a module hook that does nothing',
        target: { atMost: 1.25 },
      });
    }
    return rows;
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
