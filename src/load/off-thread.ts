// The hooks that `module.register` runs in the loader's own thread.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import type { MessagePort } from 'node:worker_threads';
import type { Entry } from './entry.js';
import type { LoadSettings } from './job.js';
import { ModuleSteps } from './modules.js';
import { Transformer } from './transformer.js';

export interface ScriptMessage {
  file: string;
  url: string;
  bytes: Uint8Array;
}

let steps: ModuleSteps;

/** Gets no data when the hooks are registered again. */
export const initialize: InitializeHook<{ settings: LoadSettings; port: MessagePort } | undefined> = (data) => {
  if (!data) return;
  const send = (file: string, entry: Entry, url: string): void => {
    // Sending a view would copy all of the buffer that it shares with other entries.
    const bytes = new Uint8Array(entry.bytes);
    data.port.postMessage({ file, url, bytes } satisfies ScriptMessage);
  };
  steps = new ModuleSteps(new Transformer(data.settings), send, false);
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (!steps.isSpecial(context)) return next(specifier, context);
  try {
    return steps.resolved(await next(steps.specifier(specifier, context), context), context);
  } catch (error) {
    return steps.resolved(await next(steps.fallback(error), context), context);
  }
};

export const load: LoadHook = async (url, context, next) => {
  const file = steps.claim(url, context);
  if (!file) return next(url, context);
  return steps.loaded(file, url, await next(url, steps.context(file, context)));
};
