import { isRecord, writeOwn, type Data } from '../../support/records';
import { foldListKeys } from './form';
import { limits, tooDeep, tooManyEntries } from './limits';
import { recall, recallMembers, remember, rememberMembers, type Converters } from './memory';
import { Failure, NOT_AN_OBJECT, Outcome, Pending, refusal } from './outcome';
import type { Progress } from './shape';
import { orElse, type Check, type Walk } from './walk';

export interface EntryChecks {
  readonly key: Check;
  readonly value: Check;
  readonly keyConverters: Converters | undefined;
  readonly valueConverters: Converters | undefined;
}

interface EntriesProgress extends Progress {
  readonly keys: readonly string[];
  readonly keysGivenBy: readonly (Converters | undefined)[] | undefined;
  readonly checks: EntryChecks;
}

const WRITTEN_AS_TEXT = new Set(['number', 'bigint', 'boolean']);
const SAME_KEY = refusal('not_valid', 'must not stand for the same key as an earlier one');

/** Checks each key and value of an object with no fixed keys, into a new object. */
export function walkEntries(checks: EntryChecks, sent: unknown, walk: Walk, depth: number): unknown {
  if (!isRecord(sent)) return NOT_AN_OBJECT;
  if (depth >= limits.depth) return tooDeep();
  const progress = begin(checks, sent, walk, depth);
  return progress.keys.length > limits.entries ? tooManyEntries() : walkFrom(0, progress);
}

function begin(checks: EntryChecks, sent: Data, walk: Walk, depth: number): EntriesProgress {
  const isList = (key: string): boolean => walk.forKey(key, depth + 1).form === true;
  const input = walk.readsForm ? foldListKeys(sent, () => false, isList) : sent;
  const keys = Object.keys(input);
  const keysGivenBy = checks.keyConverters && recallMembers(input, keys);
  return { input, output: {}, failure: undefined, walk, depth, keys, keysGivenBy, checks };
}

function walkFrom(start: number, progress: EntriesProgress): unknown {
  const { input, output, walk, depth, keys, keysGivenBy, checks } = progress;
  for (let index = start; index < keys.length && !(progress.failure && walk.stopped); index++) {
    const key = keys[index]!;
    const own = walk.forKey(key, depth + 1);
    if (own.isAbsent(input[key])) continue;
    const pending = checkValue(key, checks.key(key, own, depth + 1, keysGivenBy?.[index]), progress);
    if (pending) return walkOnLater(pending, index + 1, progress);
  }
  if (checks.keyConverters) rememberMembers(output, Object.keys(output), checks.keyConverters);
  return progress.failure ?? output;
}

function checkValue(key: string, coerced: unknown, progress: EntriesProgress): Pending | undefined {
  if (coerced instanceof Pending) return checkValueLater(key, coerced, progress);
  if (coerced instanceof Outcome) return store(key, key, coerced, progress);
  // An object cannot be a key, so one such as a date stays as it was written.
  const name =
    typeof coerced === 'string' ? coerced : WRITTEN_AS_TEXT.has(typeof coerced) ? String(coerced) : key;
  const { input, output, walk, depth, checks } = progress;
  const givenBy = checks.valueConverters && recall(input, key);
  if (Object.hasOwn(output, name)) return store(key, name, SAME_KEY, progress);
  const result =
    input[key] === '' && walk.blankMayBeAbsent
      ? checkBlank(progress, givenBy)
      : checks.value(input[key], walk.forKey(key, depth + 1), depth + 1, givenBy);
  return store(key, name, result, progress);
}

/** A blank that the rule refuses is absent. */
function checkBlank({ checks, walk, depth }: EntriesProgress, givenBy: Converters | undefined): unknown {
  return orElse(
    walk,
    () => checks.value('', walk, depth + 1, givenBy),
    () => undefined,
  );
}

function store(key: string, name: string, result: unknown, progress: EntriesProgress): Pending | undefined {
  const { output, walk, checks } = progress;
  if (result instanceof Pending) return storeLater(key, name, result, progress);
  if (result instanceof Failure) {
    progress.failure = walk.record(progress.failure, output, key, result);
    progress.failure.entries!.at(-1)!.isData = true;
  } else if (result !== undefined) {
    writeOwn(output, name, result);
    if (checks.valueConverters) remember(output, name, checks.valueConverters);
  }
  return undefined;
}

// These stand apart, since a closure in the functions above would cost every entry an allocation.

function walkOnLater(pending: Pending, ...rest: Parameters<typeof walkFrom>): Pending {
  return pending.map(() => walkFrom(...rest));
}

function checkValueLater(key: string, pending: Pending, progress: EntriesProgress): Pending {
  return pending.map((coerced) => checkValue(key, coerced, progress));
}

function storeLater(key: string, name: string, pending: Pending, progress: EntriesProgress): Pending {
  return pending.map((result) => store(key, name, result, progress));
}
