import assert from 'node:assert/strict';
import { test } from 'node:test';
import { instrument } from '#src/instrument/instrument.js';
import { parseProgram } from '#src/instrument/parse.js';
import { project } from '../support/project.js';

/** Runs the first file plain and under the hook. Returns the output, which must be the same. */
async function outputOf(files) {
  const app = project(files);
  const [main] = Object.keys(files);
  const [plain, hooked] = await Promise.all([app.node([main]), app.hooked([main])]);
  assert.equal(plain.stderr, '');
  assert.deepEqual(hooked, plain);
  return plain.stdout;
}

test('a function records its frame in an import cycle, before its module has run', async () => {
  const { stdout } = await project({
    'a.mjs': `import './b.mjs'; const late = String(1); export function early(n) { const twice = n * 2; return late + twice; }`,
    'b.mjs': `import { capture } from 'stackglass'; import { early } from './a.mjs';
      try { early(4); } catch (error) {
        const [{ message, frames }] = capture(error).errors;
        console.log(message, frames.at(-1).locals.map(({ name, repr }) => name + '=' + repr).sort().join());
      }`,
  }).hooked(['a.mjs']);
  assert.equal(stdout, "Cannot access 'late' before initialization late=<uninitialized>,n=4,twice=8\n");
});

test('exports stay live and keep their names', async () => {
  const output = await outputOf({
    'main.mjs': `import made, * as all from './lib.mjs';
      all.bump(); console.log(made, all.count, all.timer(), all.named.name, Object.keys(all).join());`,
    'lib.mjs': `#!/usr/bin/env node
      export let count = Number(1), /* and */ other
      export const { named = () => {} } = {}, bump = () => count++
      export var old = String(2)
      export let timer = Object(() => typeof timer)
      export default await Promise.resolve('made')`,
  });
  assert.equal(output, 'made 2 function named bump,count,default,named,old,other,timer\n');
});

test('Node still finds the named exports of compiled CommonJS', async () => {
  const output = await outputOf({
    'main.mjs': `import { a, b, c, d, e, f } from './index.cjs'; console.log(a, b, c, d, e, f);`,
    'index.cjs': `"use strict";
      var __exportStar = (from, to) => Object.assign(to, from);
      Object.defineProperty(exports, "__esModule", { value: true });
      exports.a = Number(1);
      var inner = { b: 2, c: 3 };
      Object.defineProperty(exports, "b", { enumerable: true, get: function () { return inner.b; } });
      Object.defineProperty(exports, "c", { enumerable: true, get() { return inner["c"]; } });
      __exportStar(require("./d.cjs"), exports);
      var _e = require("./e.cjs");
      Object.keys(_e).forEach(function (key) {
        if (key === "default" || key === "__esModule") return;
        if (key in exports && exports[key] === _e[key]) return;
        Object.defineProperty(exports, key, { enumerable: true, get: function () { return _e[key]; } });
      });`,
    'd.cjs': 'const d = Number(4); module.exports = { d };',
    'e.cjs': 'module.exports = require("./f.cjs");',
    'f.cjs': 'exports.e = 5; exports.f = 6;',
  });
  assert.equal(output, '1 2 3 4 5 6\n');
});

test('error.stack names functions as it does without us', async () => {
  await outputOf({
    'main.cjs': `const show = (...all) => { for (const f of all) try { f(); } catch (e) { console.log(e.stack.split('\\n')[1]); } };
      function make() { if (show) return function () { null.a; }; show(); }
      function Shape() { this.own = function () { null.a; }; }
      Shape.prototype.area = function () { null.a; };
      const table = { list: [function () { null.a; }], inner: { deep: () => null.a } };
      exports.run = () => null.a;
      show(make(), new Shape().own, () => new Shape().area(), table.list[0], table.inner.deep, exports.run);
      show(function () { null.a; }, () => null.a);
      (async () => { show(...(await [() => null.a])); show(await (() => null.a)); })();`,
  });
});

test('TypeScript that needs compiling runs as written', async () => {
  const { stdout, stderr } = await project({
    'main.ts': `import { type Shape, Kind } from './kinds.ts';
      abstract class Base { constructor(protected readonly id: number) { String(id); } abstract area(): number }
      class Box extends Base implements Shape {
        twice = this.id * 2;
        constructor(id: number, private side = 2) { String(id); super(id); String(this.side); }
        area(): number;
        area(scale?: number) { let sum!: number; sum = this.side; (sum as number)++; sum!++; return sum * (scale ?? 1); }
      }
      class Wide extends Box { width = this.twice + 1; constructor() { const id = Number(3); super(id); } }
      function local() { enum Inner { A = 'a'.length } const enum Flat { B = 2 } type T = 1; return Inner.A + Flat.B; }
      namespace local { export const extra = local(); export let more = String(extra); }
      export const box: Shape = new Box(1), same = <T,>(value: T): T => Object(value).valueOf() as T;
      declare const absent: number;
      const awaited = await (<Promise<number>>Promise.resolve(7))!;
      console.log(box.area(), local.extra, local.more, Kind.Round, same(5), typeof absent, awaited, new Wide().width);
      export default same(1) satisfies number;`,
    'kinds.ts': 'export interface Shape { area(): number }\nexport enum Kind { Flat, Round }',
    'tsconfig.json': '{ "compilerOptions": { "useDefineForClassFields": false } }',
  }).hooked(['main.ts']);
  assert.deepEqual([stdout, stderr], ['4 3 3 1 5 undefined 7 7\n', '']);
});

test('using disposes in order, inside the frame', async () => {
  const { stdout } = await project({
    'main.ts': `const lock = (id: string) => ({ [Symbol.dispose]() { console.log('free', id); } });
      using top = lock('top');
      function work() { using a = lock('a'), b = lock('b'); for (using c of [lock('c')]) throw new Error('stop'); }
      try { work(); } catch (error) { using d = lock('d'); console.log(String(error)); }`,
  }).hooked(['main.ts']);
  assert.equal(stdout, 'free c\nfree b\nfree a\nError: stop\nfree d\nfree top\n');
});

test("a test runner's hoisted calls stay outside every block", () => {
  const source = `run();\nvi.mock('a');\nawait vi.hoisted(load);\nrun();`;
  const { code } = instrument(source, { id: 'a', lang: 'js', sourceType: 'module', embed: { file: 'a.js' } });
  const [before, mock, hoisted] = code.split('\n');
  assert.match(before, /throw \$\$e}$/);
  assert.equal(mock, "vi.mock('a');");
  assert.match(hoisted, /^await vi\.hoisted\(load\);/);
});

test('a file that cannot be instrumented says why', () => {
  const reason = (source) => instrument(source, { id: 'a', lang: 'js', sourceType: 'commonjs' }).untouched;
  assert.match(reason('let a; let a;'), /^it could not be parsed/);
  assert.equal(reason(' '.repeat(2 ** 24 + 1)), 'it is larger than 16 MB');
  assert.equal(reason(`f(${'a+'.repeat(12_000)}a)`), 'it is nested too deeply');
  assert.equal(reason(`f(${'a+'.repeat(1000)}a)`), undefined);
});

test("a bundler's annotation stays beside its call", () => {
  const source = `const a = () => /* @__PURE__ */ new WeakMap();
    async function b() { if (a) /*#__PURE__*/a(); return await /* @__PURE__ */ a(); }
    export default /* @__PURE__ */ a();`;
  for (const embed of [{ file: 'a.js' }, undefined]) {
    const { code } = instrument(source, { id: 'a', lang: 'js', sourceType: 'module', embed });
    assert.equal(code.match(/__PURE__ ?\*\/ ?(?:new WeakMap|a)\(\)/g).length, embed ? 4 : 3);
    assert.ok('program' in parseProgram(code, { lang: 'js', sourceType: 'module' }));
  }
});

test('only a function that Node would quote in an assertion is left as it is', () => {
  const ignored = (source) => {
    const { table } = instrument(source, { id: 'a', lang: 'js', sourceType: 'commonjs' });
    return JSON.parse(table).functions.flatMap(({ name, ignored }) => (ignored ? [name] : []));
  };
  const calls = `assert.ok(run(function a() {},\nfunction b() {})); assert(run(function c() {}), 'why');`;
  assert.deepEqual(ignored(`const assert = require('node:assert'); ${calls}`), ['a']);
  assert.deepEqual(ignored(calls), []);
});
