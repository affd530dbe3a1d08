import { limits, tooDeep, tooManyEntries } from '../../schema/engine/limits';
import { walkList } from '../../schema/engine/list-walk';
import { carryAll, recall } from '../../schema/engine/memory';
import { Failure, refusal } from '../../schema/engine/outcome';
import type { Walk } from '../../schema/engine/walk';
import { isPlain, isRecord, writeOwn, type Data } from '../../support/records';
import { MAX_KEYS } from '../compiled/survey-input';

const TOO_MANY_KEYS = refusal('too_long', `must have at most ${MAX_KEYS} keys`);

/**
 * A deep copy that is safe to convert, or a Failure. A conversion would overflow the stack on deep input and take a
 * `constructor` key for the class to build. It deletes a discriminator's tag, and shows the input to each `@Transform`.
 */
export function safeCopy(value: unknown, walk: Walk, depth: number): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return walkList(value, safeCopy, walk, depth);
  if (value instanceof Set) {
    const items = walkList([...value], safeCopy, walk, depth);
    return Array.isArray(items) ? new Set(items) : items;
  }
  if (value instanceof Map) {
    const entries = safeCopyInto(Object.fromEntries(value) as Data, {}, walk, depth);
    return entries instanceof Failure ? entries : new Map(Object.entries(entries));
  }
  if (!isRecord(value)) return value;
  // An instance keeps its class. A query string's object has no prototype, and class-transformer needs one.
  const prototype = Object.getPrototypeOf(value) as object;
  const hasClass = !isPlain(value) && Object.hasOwn(prototype, 'constructor');
  return safeCopyInto(value, hasClass ? (Object.create(prototype) as Data) : {}, walk, depth);
}

/** Objects under the `withheld` keys are left out. One that a rule is known to have given stays as it is. */
export function safeCopyInto(
  input: Data,
  copy: Data,
  walk: Walk,
  depth: number,
  withheld?: ReadonlySet<string>,
): Data | Failure {
  if (depth >= limits.depth) return tooDeep();
  const keys = Object.keys(input);
  if (keys.length > MAX_KEYS) return TOO_MANY_KEYS;
  if (keys.length > limits.entries) return tooManyEntries();
  let failure: Failure | undefined;
  for (const key of keys) {
    const value = input[key];
    if (key === 'constructor' || walk.isAbsent(value)) continue;
    const isObject = typeof value === 'object';
    if (isObject && withheld?.has(key)) continue;
    const result = isObject && !recall(input, key) ? safeCopy(value, walk, depth + 1) : value;
    if (result instanceof Failure) failure = walk.record(failure, copy, key, result);
    else writeOwn(copy, key, result);
    if (failure && walk.stopped) break;
  }
  carryAll(input, copy);
  return failure ?? copy;
}
