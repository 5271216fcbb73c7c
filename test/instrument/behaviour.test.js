import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertSame } from './support.js';

const PROGRAMS = {
  'dead zones and constants': {
    'a read before the declaration': 'log(1); log(a); let a = 1;',
    'typeof before the declaration': 'typeof a; const a = 1;',
    'a declared function that runs early': 'f(); let a = 1; function f() { return a; }',
    'a read in the initialiser': 'const a = (() => a)();',
    'a later case': 'switch (2) { case 1: let a = 1; case 2: log(a); }',
    'the second pass of a loop': 'for (const n of [0, 1]) { if (n) log(a); let a = n; }',
    "a loop's own head": 'const a = [1]; for (const a of a) log(a);',
    'assigning to a constant': 'const a = 1; try { a = 2; } catch (e) { log(e, a); } for (const i = 0; ; i++);',
    'a name that outlives its block': '{ let hidden = 1; } log(typeof hidden); hidden;',
  },
  loops: {
    'each pass has its own bindings':
      'const all = []; for (let i = 0; i < 3; i++) { const j = i * 2; all.push(() => i + j); } log(all.map((f) => f()));',
    'also those that a closure writes':
      'const all = []; for (const n of [1, 5]) { let a = n; all.push(() => a++); } log(all.map((f) => f()));',
    'a let without a value starts unset': 'for (const n of [1, 2]) { let a; log(a); a = n; }',
    'a function whose only step is the head of one':
      "'use strict'; (function (list) { for (const a of list); })([1]); (function (o) { for (const a in o); })({ a: 1 }); log(1);",
    labels: 'a: b: for (const i of [1, 2]) { c: for (const j of [1, 2]) { log(i, j); continue a; } } d: { break d; }',
  },
  'top-level declarations': {
    'a closure in the initialiser of a let': 'let a = Object(() => typeof a); log(a());',
    'the same, written later': 'let a = Object(() => a); const f = a; a = 5; log(f());',
    'a default that reads an earlier name': 'const { a, b = f() } = { a: 1 }; function f() { return a; } log(b);',
  },
  'engine messages': {
    'array patterns': 'const n = 1; try { const [a] = n; } catch (e) { log(e); } let b; [b] = n;',
    'object patterns': 'const n = null; try { let { a } = n; } catch (e) { log(e); } const f = () => n, { b } = f();',
    callees:
      'const o = { a: {} }; try { o.a.b(); } catch (e) { log(e); } try { new o.a(); } catch (e) { log(e); } o[1]``;',
    'loops and spreads': 'const o = {}; try { for (const a of o.b); } catch (e) { log(e); } log(...o.c);',
    'catch patterns':
      'try { try { throw null; } catch ({ a }) {} } catch (e) { log(e); } try { throw 1; } catch ([a]) {}',
    'awaited values': `return (async () => { const o = {};
      try { (await o.a)(); } catch (e) { log(e); }
      try { const { a } = await o.a; } catch (e) { log(e); }
      try { const [a] = await o; } catch (e) { log(e); }
      try { for (const a of await o); } catch (e) { log(e); }
      try { for await (const a of o); } catch (e) { log(e); }
      try { (await o).a.b(); } catch (e) { log(e); (await o).c(await o)(); }
    })()`,
    'yielded values': `function* g(o) { try { throw 1; } catch {
      try { (yield o)(); } catch (e) { log(e); }
      try { const [a] = yield; } catch (e) { log(e); }
      try { String(yield o)(); } catch (e) { log(e); } } }
      [...g({})];`,
    'a called function expression': '(function () { var a; let b; log(1); function c() {}; if (a); log(2); })()();',
    'a called arrow function': 'const o = {}; (() => o.a)()();',
    'a destructured function expression': 'const { a } = (() => { log(1); })();',
  },
  'function declarations': {
    'beside a parameter': 'function f(a) { log(typeof a, typeof arguments[0]); function a() {} } f(1);',
    'in a block': 'log(typeof f); { function f() {} } log(typeof f);',
    'in a block, beside an outer one': 'function f() { return 1; } { function f() { return 2; } } log(f());',
    'as a branch, beside a let': 'let f = 123; if (true) function f() {} log(f);',
    'under a label': 'log(typeof f); a: function f() {}',
    'named arguments': 'function f() { log(typeof arguments); function arguments() {} } f();',
  },
  'functions and classes': {
    arguments: 'function f(a) { a = 2; log(arguments[0], arguments.length); { let arguments = 1; } } f(1, 2);',
    'this before super': `class A extends Object { constructor(n) { if (n) this.a; try { null.a; } catch {} super(); } }
      log(new A(0)); new A(1);`,
    'fields and static blocks':
      'class A { a = () => this.#b\n #b = 1\n static { const c = 2; log(c); } } log(new A().a());',
    'rejection handlers keep their length':
      'const f = () => log(f.name), o = { catch: (g) => log(g.length) }; o.catch(() => log(1)); o.catch(function () { f(); });',
    'an awaited function has no name': 'return (async () => log((await (() => {})).name, (await class {}).name))()',
    'names like ours': 'const $$p = 1, $$e = 2, $$_p = 3; try { null.a; } catch { log($$p, $$e, $$_p); }',
  },
  'eval and with': {
    'eval sees and writes': 'let a = 1; const b = 2; eval("a = 3"); log(a); eval("b = 4");',
    'eval declares': 'function f() {} eval("var f = 1, g = 2"); log(f, g); let c; eval("var c");',
    'with sees no name of ours': `const spy = new Proxy({}, { has: (_, name) => log(name) });
      for (const a of [1]) with (spy) { let b = a; try { b.c.d; } catch {} continue; }`,
  },
  'missing semicolons': {
    'after a bare let': 'let a\n[1]\nlog(a)',
    'after an update': '{ let a = 1; () => a; for (;;) { let b = 1; () => b; b++\n(1)\nlog(b); break } }',
    'after a yield': `function* g() { for (;;) try { throw 1 } catch { let a; () => a; a = yield\n log(a); yield\n[1]\nreturn } }
      log([...g()].length)`,
    'around branches': 'if (log(1)) log(2)\nelse log(3)\ndo log(4)\nwhile (0) log(5)',
  },
  'thrown values': {
    'frozen, primitive and thrown twice': `const frozen = Object.freeze(new Error('a')), f = (v) => { throw v; };
      for (const v of [frozen, frozen, undefined, null, 0, Symbol.iterator]) try { f(v); } catch (e) { log(e === v); }
      log(Reflect.ownKeys(frozen));`,
    'a proxy is not touched': `const spy = new Proxy({}, new Proxy({}, { get: (_, trap) => log(trap) }));
      try { ((a) => { throw a; })(spy); } catch (e) { log(e === spy); }`,
    'finally overrides':
      'function f() { try { throw 1; } finally { return 2; } } log(f()); try { throw 3; } finally { log(4); }',
    'a full stack': `const dive = (n) => dive(n + 1) + 1; try { dive(0); } catch (e) { log(e); }
      const own = new Error('own'); function deep() { try { deep(); } catch { throw own; } } deep();`,
  },
  microtasks: {
    'their order': `let p = Promise.resolve(); for (let i = 0; i < 12; i++) p = p.then(() => log(i));
      const f = async () => { await 0; throw 1; };
      async function* g() { try { yield f(); } finally { log('finally'); await 0; } }
      f().catch(() => log('caught'));
      return (async () => { try { for await (const a of g()); } catch { log('loop'); return f(); } })()`,
  },
};

for (const [topic, programs] of Object.entries(PROGRAMS)) {
  describe(topic, () => {
    for (const [name, source] of Object.entries(programs)) test(name, () => assertSame(source));
  });
}

test('a call may be the target of an assignment in sloppy code', async () => {
  const output = await assertSame('const f = (a) => log(a); try { f(1) = 2; } catch (e) { log(e.name); } f()++;');
  assert.deepEqual(output.slice(0, 3), ['1', 'ReferenceError', 'undefined']);
});

test('a function works where it is sent as text, on the throwing path too', async () => {
  const source = `const vm = process.getBuiltinModule('node:vm');
    const area = (w, h) => { if (w < 0) throw new RangeError('w'); return w * h; };
    const copy = vm.runInNewContext('(' + Function.prototype.toString.call(area) + ')');
    log(copy(3, 4));
    try { copy(-1, 1); } catch (e) { log(e.name); }
    async function retry(job) { try { await job(); } catch { await 0; return 'again'; } finally { await 0; } }
    return vm.runInNewContext('(' + retry + ')')(null).then(log);`;
  assert.deepEqual(await assertSame(source), ['12', 'RangeError', 'again']);
});

test('functions keep their inferred names and their length', async () => {
  const source = `class Panel { onTap = () => {}; static Row = class {}; }
    const { fallback = function () {} } = {};
    let late; late ??= async (a, b = 1) => {};
    log(new Panel().onTap.name, Panel.Row.name, fallback.name, late.name, late.length);`;
  assert.deepEqual(await assertSame(source), ['onTap Row fallback late 1']);
});

test('directives stay first, and functions may share a name', async () => {
  const source = `function who() { 'use strict'; return this; }
    function hoist() { 'use strict'; var g; function g() {} return typeof g; }
    function twin() { 'use strict'; function h() { return 1; } function h() { return 2; } return h(); }
    function bare() { 'use strict'\n return String(this) }
    log(who(), hoist(), twin(), bare());`;
  assert.deepEqual(await assertSame(source), ['undefined function 2 undefined']);
});
