// A use case may get a schema's result as input, with a trusted value that is to replace one of its keys. A rule such
// as zod's checks only whole objects, and must not see its own output. So the result keeps the input that it came from.
import { isObject, isPlain, isRecord, writeOwn, type Data } from '../../support/records';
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
function copyOf(value: unknown, copies: Map<object, object>, depth: number): unknown {
  if (!isObject(value) || depth >= limits.depth) return value;
  const known = copies.get(value);
  if (known) return known;
  if (Array.isArray(value)) {
    const items: unknown[] = [];
    copies.set(value, items);
    for (const item of value) items.push(copyOf(item, copies, depth + 1));
    return items;
  }
  if (!isPlain(value)) return value;
  const copy: object = Object.getPrototypeOf(value) === null ? (Object.create(null) as object) : {};
  copies.set(value, copy);
  for (const key of Object.keys(value)) writeOwn(copy, key, copyOf((value as Data)[key], copies, depth + 1));
  return copy;
}
