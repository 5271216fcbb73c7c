import {
  apply,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  isArray,
  isEnumerable,
  isObject,
  isProxy,
  ownKeys,
  platformPrototype,
  typedArrayPrototype,
} from './intrinsics.js';

const MAX_NAMES = 2000;

/** Getters of the runtime that only read a slot. */
const harmless = new Set<unknown>([getOwnPropertyDescriptor(new Error(), 'stack')?.get]);
for (const prototype of [
  Map.prototype,
  Set.prototype,
  Symbol.prototype,
  RegExp.prototype,
  ArrayBuffer.prototype,
  DataView.prototype,
  typedArrayPrototype,
  ...['URL', 'URLSearchParams', 'DOMException'].map((name) => platformPrototype(name) ?? {}),
]) {
  // `flags` reads other properties, which a subclass may have made its own getters.
  for (const key of ownKeys(prototype))
    if (key !== 'flags') harmless.add(getOwnPropertyDescriptor(prototype, key)?.get);
}

/**
 * What `target[key]` gives, as `{ value }`; `{ value: undefined }` when there is no such property.
 * Returns `undefined` when reading it would run the program's code or throw.
 */
export function readProperty(target: unknown, key: PropertyKey): { value: unknown } | undefined {
  if (target === null || target === undefined) return undefined;
  try {
    for (let holder: object | null = Object(target); holder; holder = getPrototypeOf(holder)) {
      if (isProxy(holder)) return undefined;
      if (key === 'stack' && formatsWithCode(holder)) return undefined;
      const descriptor = getOwnPropertyDescriptor(holder, key);
      if (!descriptor) continue;
      if (!descriptor.get) return { value: descriptor.value };
      return harmless.has(descriptor.get) ? { value: apply(descriptor.get, target, []) } : undefined;
    }
    return { value: undefined };
  } catch {
    return undefined;
  }
}

/** V8 writes a stack when it, or even its descriptor, is first read, and turns `name` and `message` into text for it. */
function formatsWithCode(holder: object): boolean {
  if (!hasOwn(holder, 'stack') || isEnumerable(holder, 'stack')) return false;
  return ['name', 'message'].some((key) => {
    const found = readProperty(holder, key);
    return !found || isObject(found.value);
  });
}

/** The names of a value's own and inherited properties, nearest first, without indexes and in bounded number. */
export function propertyNames(target: unknown): string[] {
  if (target === null || target === undefined) return [];
  const names = new Set<string>();
  try {
    for (let holder: object | null = Object(target); holder && !isProxy(holder); holder = getPrototypeOf(holder)) {
      const isIndexed = isArray(holder) || ArrayBuffer.isView(holder) || (holder !== target && hasOwn(holder, 0));
      if (isIndexed && Number(readProperty(holder, 'length')?.value) > MAX_NAMES) continue;
      for (const key of ownKeys(holder).slice(0, MAX_NAMES)) {
        if (typeof key === 'string' && !/^\d+$/.test(key)) names.add(key);
      }
    }
  } catch {
    // The names found so far are still right.
  }
  return [...names];
}
