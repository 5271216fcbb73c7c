// Most programs never fail, so `register` does not compile capture and the renderers as it starts. In its bundle, each
// module that src/entries/reporter.ts names is replaced by stand-ins that call into dist/reporter.cjs.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const REPORTER = 'src/entries/reporter.ts';

/** Less text is less to scan at every start. Names stay, for profiles and stacks. */
const TERSE = { minifyWhitespace: true, minifySyntax: true, lineLimit: 200 };

const deferReporter = {
  name: 'defer-reporter',
  setup(bundler) {
    const exported = readFileSync(REPORTER, 'utf8').matchAll(/^export \{ (\w+) \} from '(.+)\.js'/gm);
    const names = new Map([...exported].map(([, name, path]) => [resolve('src/entries', `${path}.ts`), name]));
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const name = names.get(path);
      const contents = `import { deferred } from './deferred.js';\nexport const ${name} = deferred('${name}');`;
      return name && { contents, resolveDir: resolve('src/load') };
    });
  },
};

export function buildRegister(options) {
  return Promise.all([
    build({
      ...options,
      entryPoints: ['src/entries/register.ts'],
      ...TERSE,
      plugins: [...options.plugins, deferReporter],
    }),
    build({
      ...options,
      entryPoints: [REPORTER],
      format: 'cjs',
      outExtension: { '.js': '.cjs' },
      define: { ...options.define, 'import.meta.url': 'MODULE_URL' },
      banner: { js: "'use strict';" },
    }),
  ]);
}
