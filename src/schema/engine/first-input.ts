// A use case may get a schema's result as input, with a trusted value that is to replace one of its keys. A rule such
// as zod's checks only whole objects, and must not see its own output. So the result keeps the input that it came from.
import { isObject, isPlain, isRecord, type Data } from '../../support/records';
import { limits } from './limits';
import type { Walk } from './walk';

/** What a rule made an outermost object from. */
export interface FirstInput {
  /** A deep copy, as the caller may change the original. */
  readonly input: Data;
  /** Has the options with which it was read. */
  readonly walk: Walk;
}

export function firstInputFrom(value: unknown, walk: Walk, depth: number): FirstInput | undefined {
  return depth === 0 && isRecord(value) ? { input: copyOf(value, new Map(), 0) as Data, walk } : undefined;
}

/** Copies arrays and plain objects, and shares all else. */
function copyOf(value: object, copies: Map<object, object>, depth: number): object {
  const isList = Array.isArray(value);
  if (depth >= limits.depth || (isList ? value.length > limits.entries : !isPlain(value))) return value;
  const known = copies.get(value);
  if (known) return known;
  const copy = (isList ? value.slice() : { ...value }) as Data; // an array's indexes are keys too
  const prototype = Object.getPrototypeOf(value) as object | null; // a query parser's objects have their own
  if (prototype !== Object.getPrototypeOf(copy)) Object.setPrototypeOf(copy, prototype);
  copies.set(value, copy);
  for (const key of isList ? value.keys() : Object.keys(copy)) {
    const inner = copy[key];
    if (isObject(inner)) copy[key] = copyOf(inner, copies, depth + 1);
  }
  return copy;
}
