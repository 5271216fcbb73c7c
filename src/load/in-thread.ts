import Module, { type LoadHookSync, type ModuleHooks, type ResolveHookSync } from 'node:module';
import { ModuleSteps } from './modules.js';
import { stayOutermost } from './outermost.js';
import { addScript } from './scripts.js';
import type { Transformer } from './transformer.js';

/**
 * Registers synchronous hooks. Any `resolve` hook slows every import and `require`, and only the entry file and
 * TypeScript need ours, so it is taken out between the two.
 */
export function hookInThread(transformer: Transformer): void {
  const steps = new ModuleSteps(transformer, addScript, true);
  const { registerHooks } = Module;
  let registered: ModuleHooks | undefined;
  let resolves: 'entry' | 'nothing' | 'typescript' = 'entry';

  function register(): void {
    registered?.deregister();
    registered = registerHooks(resolves === 'nothing' ? { load } : { resolve, load });
  }

  const resolve: ResolveHookSync = (specifier, context, next) => {
    if (!steps.isSpecial(context)) return next(specifier, context);
    if (resolves === 'entry' && context.parentURL === undefined && specifier.startsWith('file:')) {
      resolves = 'nothing';
      register();
    }
    try {
      return steps.resolved(next(steps.specifier(specifier, context), context), context);
    } catch (error) {
      return steps.resolved(next(steps.fallback(error), context), context);
    }
  };

  const load: LoadHookSync = (url, context, next) => {
    const file = steps.claim(url, context);
    return file ? steps.loaded(file, url, next(url, steps.context(file, context))) : next(url, context);
  };

  transformer.onTypeScript = () => {
    const wasOut = resolves === 'nothing';
    resolves = 'typescript';
    if (wasOut) register();
  };
  register();
  stayOutermost('registerHooks', register);
}
