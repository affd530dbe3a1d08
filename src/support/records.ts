// Reading and writing keys that come from outside: `__proto__` and `constructor` are keys like any other.

export type Data = Record<string, unknown>;

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** True for a plain object or an instance of a user's class; false for an array, a Date, a Map and the like. */
export function isRecord(value: unknown): value is Data {
  if (typeof value !== 'object' || value === null) return false;
  const isUsual = value.constructor === Object && !Array.isArray(value); // quicker than asking for the prototype
  return isUsual || Object.prototype.toString.call(value) === '[object Object]';
}

/** Whether an object is of no class, in this realm or another. */
export function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function readOwn(source: object, key: string): unknown {
  return Object.hasOwn(source, key) ? (source as Data)[key] : undefined;
}

/** Reads through getters and inherited data. Methods, and what every object inherits, count as missing. */
export function readInherited(source: object, key: string): { value: unknown } | undefined {
  if (key in Object.prototype) return undefined;
  const value = (source as Data)[key]; // a proxy may have a value for a key that `in` does not find
  return typeof value === 'function' || (value === undefined && !(key in source)) ? undefined : { value };
}

/** It calls no getter to find out. */
export function isMethod(source: object, key: string): boolean {
  for (let owner: unknown = source; isObject(owner); owner = Object.getPrototypeOf(owner)) {
    const member = Object.getOwnPropertyDescriptor(owner, key);
    if (member) return typeof member.value === 'function';
  }
  return false;
}

/** Sets an own property, without calling any setter that the target inherits. */
export function writeOwn(target: object, key: string, value: unknown): void {
  if (key in target) {
    Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
  } else {
    (target as Data)[key] = value;
  }
}

/** A plain copy with only the wanted keys. */
export function withKeys<Value>(
  source: Readonly<Record<string, Value>>,
  isWanted: (key: string) => boolean,
): Record<string, Value> {
  return Object.fromEntries(Object.entries(source).filter(([key]) => isWanted(key)));
}

export function haveSameItems(first: readonly unknown[], second: readonly unknown[]): boolean {
  if (first.length !== second.length) return false;
  for (let index = 0; index < first.length; index++)
    if (!Object.is(first[index], second[index])) return false;
  return true;
}
