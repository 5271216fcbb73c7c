import {
  type LoadFnOutput,
  type LoadHookContext,
  type ResolveFnOutput,
  type ResolveHookContext,
  isBuiltin,
} from 'node:module';
import { sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { knownFormat } from './commonjs.js';
import type { Entry } from './entry.js';
import type { Transformer } from './transformer.js';
import { facade, stub } from './typescript/bridge.js';
import { resolveAsTypeScript, sourceFileAt } from './typescript/resolve.js';
import { needsCompiling } from './typescript/settings.js';

const PLAIN_URL = /^file:\/\/(?:\/(?!\.\.?\/)[\w@+.-]+)+$/;
const TYPED_URL = /^file:[^?#]*\.(?:[cm]?ts|[jt]sx)(?:$|[?#])/;

/** What our `resolve` and `load` hooks do around the next ones, whether those are synchronous or not. */
export class ModuleSteps {
  readonly #transformer: Transformer;
  readonly #announce: (file: string, entry: Entry, url: string) => void;
  readonly #inThread: boolean;
  #mainUrl?: string;

  constructor(
    transformer: Transformer,
    announce: (file: string, entry: Entry, url: string) => void,
    inThread: boolean,
  ) {
    this.#transformer = transformer;
    this.#announce = announce;
    this.#inThread = inThread;
  }

  /** Whether resolving is more than passing the request on. */
  isSpecial({ parentURL, conditions }: ResolveHookContext): boolean {
    return (parentURL === undefined || TYPED_URL.test(parentURL)) && !isRequire(conditions);
  }

  specifier(specifier: string, { parentURL }: ResolveHookContext): string {
    if (!parentURL || isBuiltin(specifier) || /^\w+:/.test(specifier)) return specifier;
    const [, path = specifier, suffix = ''] = /^(\.[^?#]*)(.*)$/.exec(specifier) ?? [];
    const file = resolveAsTypeScript(path, fileURLToPath(parentURL));
    return file ? pathToFileURL(file).href + suffix : specifier;
  }

  /** A package's `imports` or `exports` may name `./x.js` for `./x.ts`. Rethrows if there is no such source. */
  fallback(error: unknown): string {
    const { code, url } = error as { code?: string; url?: string };
    const file = code === 'ERR_MODULE_NOT_FOUND' && url?.startsWith('file:') && sourceFileAt(fileURLToPath(url));
    if (!file) throw error;
    return pathToFileURL(file).href;
  }

  resolved(result: ResolveFnOutput, { parentURL, importAttributes }: ResolveHookContext): ResolveFnOutput {
    if (parentURL === undefined) this.#mainUrl = result.url;
    // TypeScript imports JSON without an attribute.
    else if (result.url.endsWith('.json'))
      return { ...result, importAttributes: { type: 'json', ...importAttributes } };
    return result;
  }

  /** The file behind a URL, if it is ours to transform. */
  claim(url: string, context: LoadHookContext & { stackglass?: string }): string | undefined {
    // The hooks can stand in the chain more than once. The outermost does the work.
    if (!url.startsWith('file:') || context.stackglass === url) return undefined;
    if (this.#inThread && isRequire(context.conditions)) return undefined;
    // import-in-the-middle, which OpenTelemetry uses, serves a generated wrapper under the URL of the module.
    if (/[?&]iitm=/.test(url)) return undefined;
    const file = pathOf(url);
    if (!this.#transformer.wants(file)) return undefined;
    context.stackglass = url;
    return file;
  }

  /** Node reads a file that it cannot run only if it is told a format. */
  context(file: string, context: LoadHookContext): LoadHookContext {
    return needsCompiling(file) && !context.format ? { ...context, format: 'module' } : context;
  }

  loaded(file: string, url: string, result: LoadFnOutput): LoadFnOutput {
    if (result.source === null || result.source === undefined) return result;
    const typed = needsCompiling(file);
    const format = knownFormat(result.format);
    // CommonJS is transformed when it is compiled, unless an off-thread hook has given it a source and so a loader of its own.
    if (format === 'commonjs' ? this.#inThread : !format && !typed) return result;

    const source = decode(result.source);
    const entry = this.#transformer.transform(file, source, format);
    const { compiled, format: runsAs, exports } = entry.head;
    if (!compiled || runsAs === 'module') {
      this.#announce(file, entry, url);
      return { ...result, format: compiled ? 'module' : result.format, source: entry.text('code') };
    }
    if (url === this.#mainUrl) return { ...result, format: 'commonjs', source: this.#inThread ? stub('') : undefined };
    if (exports) return { ...result, format: 'module', source: facade(file, exports) };
    return { ...result, format: 'commonjs', source: stub(entry.text('code')) };
  }
}

/** Most URLs are a path as it is, and parsing each would show in the start of a large program. */
function pathOf(url: string): string {
  return sep === '/' && PLAIN_URL.test(url) ? url.slice('file://'.length) : fileURLToPath(url);
}

function isRequire(conditions: Iterable<string> | undefined): boolean {
  return Array.isArray(conditions) ? conditions.includes('require') : [...(conditions ?? [])].includes('require');
}

/** Like Node, drops the byte order mark of a module that comes as bytes. */
function decode(source: NonNullable<LoadFnOutput['source']>): string {
  if (typeof source === 'string') return source;
  if (!Buffer.isBuffer(source)) return new TextDecoder().decode(source);
  const text = source.toString();
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}
