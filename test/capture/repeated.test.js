// Errors from one place share the work on their frames. Nothing of one may show in the next.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { project } from '../support/project.js';

const PRELUDE = `const { capture, format } = require('stackglass');
const failures = (work, inputs) => inputs.map((input) => { try { work(input); } catch (error) { return error; } });
`;

/** Runs a program that prints JSON. It makes all its errors in one loop, so that their stacks are equal. */
async function resultOf(main, files = {}) {
  const { stdout, stderr } = await project({ ...files, 'main.cjs': PRELUDE + main }).hooked(['main.cjs']);
  assert.equal(stderr, '');
  return JSON.parse(stdout);
}

test('each error has its own values, and each report its own look', async () => {
  const [first, second, numbered, colored, again] = await resultOf(`
    function price(item) {
      return item.rate.value;
    }
    const [a, b] = failures(price, [{ sku: 'A1' }, { sku: 'B2' }]);
    const options = [{}, {}, { contextLines: 1 }, { color: true }, {}];
    console.log(JSON.stringify([a, b, a, a, a].map((error, at) => format(error, options[at]))));`);
  assert.match(first, /return item\.rate\.value;\n +~+\^+\n.*\n +item = \{ sku: 'A1' \}/);
  assert.equal(second.split(' in price')[1], first.split(' in price')[1].replace('A1', 'B2'));
  assert.match(numbered, /> 5 │ +return item/);
  assert.ok(colored.includes('\x1b[1;31m^^^^^'));
  assert.equal(again, first);
});

test('a traceback that the program changes leaves the next one alone', async () => {
  const [before, after] = await resultOf(`
    const [a, b] = failures((input) => input.missing.value, [{}, {}]);
    const place = (error) => { const { source, span, line } = capture(error).errors[0].frames.at(-1); return { source, span, line }; };
    const first = place(a), before = structuredClone(first);
    first.source[0].text = 'changed';
    first.source.pop();
    first.span.start.column = 99;
    console.log(JSON.stringify([before, place(b)]));`);
  assert.deepEqual(after, before);
});

test('source that was shown once is still searched for secrets that turn up later', async () => {
  const texts = await resultOf(
    `const errors = failures(require('./work.cjs'), [0, 1, 2, 3, 4]);
    const texts = errors.map((error, at) => {
      if (at === 4) process.env.SHOP_SECRET = 'open' + 'sesame77';
      return format(error).split(' in module.exports')[1];
    });
    console.log(JSON.stringify(texts));`,
    {
      'work.cjs': `module.exports = (round) => {
        const password = round === 2 ? ['open', 'sesame77'].join('') : undefined;
        round.missing.greet('opensesame77');
      };`,
    },
  );
  assert.deepEqual(
    texts.map((text) => text.includes('opensesame77')),
    [true, true, false, true, false],
  );
});

test('a file that is loaded anew shows its new source', async () => {
  const lines = await resultOf(`
    const file = __dirname + '/made.cjs';
    const lines = ['one', 'two'].map((word) => {
      require('node:fs').writeFileSync(file, "module.exports = () => new Error('" + word + "');");
      delete require.cache[file];
      return capture(require(file)()).errors[0].frames.at(-1).code;
    });
    console.log(JSON.stringify(lines));`);
  assert.deepEqual(lines, ["module.exports = () => new Error('one');", "module.exports = () => new Error('two');"]);
});
