import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isNestedTooDeeply } from '#src/instrument/nesting.js';
import { project } from '../support/project.js';

const branches = (count) => `if (x === 0) f(0); ${'else if (x.y === 0) f(0);\n'.repeat(count)} else f(1);`;

test('what nests is found, whatever stands between its links', () => {
  const DEEP = {
    operands: `x${' + x'.repeat(20_000)}`,
    'operands with lists, strings and comments': `x${'\n+ f(";", /;/, `;${x};`) // ;\n'.repeat(20_000)}`,
    'keywords as operands': `x${'\n+ typeof x'.repeat(20_000)}`,
    calls: `x${'\n  .f(x, x)'.repeat(10_000)}`,
    brackets: '['.repeat(1500) + ']'.repeat(1500),
    templates: '`${'.repeat(1500) + 'x' + '}`'.repeat(1500),
    branches: branches(1500),
    conditionals: `${'x ? 1 : '.repeat(1500)}0`,
    arrows: `${'x => '.repeat(1500)}0`,
  };
  for (const [name, source] of Object.entries(DEEP)) assert.equal(isNestedTooDeeply(source), true, name);
});

test('what is only long is not', () => {
  const PIECES = {
    statements: 'x = f(x) + 1;',
    'statements without semicolons': 'x = x.y + z\n',
    'minified functions': 'function f(){}',
    'separate branches': 'if (x) f(); else g();',
    cases: 'case x.y:',
    list: 'x + 1,',
    strings: `'([{', "([{", \`([{\`,`,
    comments: '// ([{\n/* ([{ */',
    patterns: '/[(]\\(\\[/,',
    attributes: ' d="x" e={x}',
  };
  for (const [name, piece] of Object.entries(PIECES))
    assert.equal(isNestedTooDeeply(piece.repeat(20_000)), false, name);
  assert.equal(isNestedTooDeeply(`//# sourceMappingURL=data:,${'A+/='.repeat(50_000)}`), false);
});

test('a program that is too deep for the parser runs as it does without us', async () => {
  const body = `const x = 1, f = (value) => console.log(value);`;
  const app = project({
    'main.mjs': "await import('./sum.mjs'); await import('./branches.cjs'); await import('./most.mts');",
    'sum.mjs': `${body} f(x${' + x'.repeat(100_000)});`,
    'branches.cjs': body + branches(2000),
    'most.mts': body + branches(990),
    'sum.ts': `${body} f(x${' + x'.repeat(100_000)});`,
  });
  const { stdout, stderr, code } = await app.hooked(['main.mjs']);
  assert.deepEqual([stdout, stderr, code], ['100001\n1\n1\n', '', 0]);

  const typed = await app.hooked(['sum.ts']);
  assert.match(typed.stderr, /Cannot compile .*sum\.ts: it is nested too deeply/);
  assert.equal(typed.code, 1);
});
