import Module, { syncBuiltinESMExports } from 'node:module';

/** Positions hold only if nothing changes the code after us, so we register again after every other tool. */
export function stayOutermost(name: 'register' | 'registerHooks', registerAgain: () => void): void {
  Module[name] = new Proxy(Module[name], {
    apply(target, self, parameters): unknown {
      const result: unknown = Reflect.apply(target, self, parameters);
      registerAgain();
      return result;
    },
  }) as never;
  syncBuiltinESMExports();
}
