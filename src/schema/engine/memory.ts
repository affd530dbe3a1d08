// Keeps a value from being converted twice. `custom(toCents)` turns '5' into 500, and would turn 500 into 50000.
// So the object or array that holds the 500 remembers which rule gave it, and a later check by that rule takes it
// as it is. Arrays and objects are always walked again, so a write at any depth is noticed.
import { isObject, readOwn } from '../../support/records';
import { contentsOf, hasContents } from './contents';
import type { FirstInput } from './first-input';
import { hiddenSlot } from './hidden-slot';

/**
 * The rules that have converted a value and could not take it as input, each as an object that stands for the
 * rule. There are several where rules wrap each other, as in `json(custom(fn))`.
 */
export type Converters = readonly object[];

/** What one rule gave for an array's items or a hash's keys. */
interface Given {
  readonly by: Converters;
  readonly values: readonly unknown[];
}

/** What is known of one property. */
interface Entry {
  readonly key: string;
  by: Converters | undefined;
  value: unknown;
  readonly next: Entry | undefined;
}

/** What is known of an object that a rule gave as a whole. */
interface Whole {
  readonly by: Converters;
  /** Whether a write inside the object counts. */
  readonly watchesContents: boolean;
  readonly firstInput?: FirstInput | undefined;
}

/** A list of up to this many entries is smaller and quicker than a Map. */
const FEW = 8;

class Memory {
  /** The properties of an object, as a linked list. */
  entries: Entry | undefined;
  /** The same by key, once there are more than a few. */
  index: Map<string, Entry> | undefined;
  /** The items of an array, or the keys of a hash. */
  members: Given | undefined;
  /** The object itself. */
  whole: Whole | undefined;
  /** What it held then, if that is ever asked. */
  contents: readonly unknown[] | undefined;
}

const memories = hiddenSlot<Memory>();

function memoryOf(container: object): Memory {
  return memories.get(container) ?? memories.add(container, new Memory());
}

/** Notes that `by` gave the value which `container[key]` holds now. Undefined forgets what was noted. */
export function remember(container: object, key: string, by: Converters | undefined): void {
  const memory = by ? memoryOf(container) : memories.get(container);
  if (!memory) return;
  const value = readOwn(container, key);
  const known = entryOf(memory, key);
  if (known) return void Object.assign(known, { by, value });
  const entry = (memory.entries = { key, by, value, next: memory.entries });
  memory.index?.set(key, entry);
}

function entryOf(memory: Memory, key: string): Entry | undefined {
  if (memory.index) return memory.index.get(key);
  let count = 0;
  for (let entry = memory.entries; entry; entry = entry.next, count++) if (entry.key === key) return entry;
  if (count > FEW) memory.index = new Map(entriesOf(memory).map((entry) => [entry.key, entry]));
  return undefined;
}

function entriesOf(memory: Memory): Entry[] {
  const entries = [];
  for (let entry = memory.entries; entry; entry = entry.next) entries.push(entry);
  return entries;
}

/** The rules that gave `container[key]`, unless another value was written there since. */
export function recall(container: object, key: string): Converters | undefined {
  const memory = memories.get(container);
  const entry = memory && entryOf(memory, key);
  return entry && Object.is(entry.value, readOwn(container, key)) ? entry.by : undefined;
}

/** Call it after `target[targetKey] = source[key]`, so that the copy is known for what it is. */
export function carry(source: object, key: string, target: object, targetKey = key): void {
  const by = recall(source, key);
  const isSame = by && Object.is(readOwn(source, key), readOwn(target, targetKey));
  remember(target, targetKey, isSame ? by : undefined);
}

/** `carry` for each key, after `target = { ...source }` or the like. */
export function carryAll(source: object, target: object): void {
  const memory = memories.get(source);
  if (!memory) return;
  for (const { key } of entriesOf(memory)) carry(source, key, target);
  carryKeys(source, target);
}

/** For a copy of a hash, or of a part of one: its keys count as given by what gave those of `source`. */
export function carryKeys(source: object, target: object): void {
  const members = memories.get(source)?.members;
  if (members) memoryOf(target).members = members;
}

/** For a deep copy that another library made: each part of `copy` counts as given by what gave that of `source`. */
export function carryDeep(source: unknown, copy: unknown, seen = new Set<object>()): void {
  if (!isObject(source) || !isObject(copy) || source === copy || seen.has(copy)) return;
  seen.add(copy);
  const keys = ArrayBuffer.isView(source) ? [] : Object.keys(source);
  for (const key of keys) carryDeep(readOwn(source, key), readOwn(copy, key), seen);
  const memory = memories.get(source);
  if (!memory) return;
  for (const { key } of entriesOf(memory)) {
    if (isObject(readOwn(source, key))) remember(copy, key, recall(source, key));
    else carry(source, key, copy);
  }
  const { whole } = memory;
  if (whole && wasGivenBy(whole.by[0]!, source))
    rememberWhole(copy, { ...whole, firstInput: firstInputOf(source) });
  if (!memory.members) return;
  const membersOf = (each: object): unknown[] => (Array.isArray(each) ? each : Object.keys(each));
  const givenBy = recallMembers(source, membersOf(source))!;
  const given = membersOf(copy).filter((_, index) => givenBy[index]);
  rememberMembers(copy, given, memory.members.by);
}

/** Notes that `by` gave these items of an array, or these keys of a hash. */
export function rememberMembers(container: object, members: readonly unknown[], by: Converters): void {
  memoryOf(container).members = { by, values: members.slice() };
}

/** For each of a container's present items or keys, the rules that gave it. Sorting or removing some is no write. */
export function recallMembers(
  container: object,
  members: readonly unknown[],
): (Converters | undefined)[] | undefined {
  const given = memories.get(container)?.members;
  if (!given) return undefined;
  const { by, values } = given;
  const inPlace = (value: unknown, index: number): boolean => Object.is(members[index], values[index]);
  const moved = new Map<unknown, number>();
  values.forEach((value, index) => inPlace(value, index) || moved.set(value, (moved.get(value) ?? 0) + 1));
  return members.map((member, index) => {
    if (index < values.length && inPlace(member, index)) return by;
    const left = moved.get(member);
    if (!left) return undefined;
    moved.set(member, left - 1);
    return by;
  });
}

/** Notes which rules gave this very object, which may have no container, as at the root. */
export function rememberWhole(value: object, whole: Whole): void {
  const memory = memoryOf(value);
  memory.whole = whole;
  memory.contents = whole.watchesContents || whole.firstInput ? contentsOf(value) : undefined;
}

/** What a rule made this object from, unless something inside it was written since. */
export function firstInputOf(value: unknown): FirstInput | undefined {
  const memory = isObject(value) ? memories.get(value) : undefined;
  const firstInput = memory?.whole?.firstInput;
  return firstInput && hasContents(value as object, memory.contents!) ? firstInput : undefined;
}

/** Whether `converter` gave this value. `givenBy` is what the value's container recalls. */
export function wasGivenBy(converter: object, value: unknown, givenBy?: Converters): boolean {
  const memory = isObject(value) ? memories.get(value) : undefined;
  if (memory?.whole?.by.includes(converter))
    return !memory.whole.watchesContents || hasContents(value as object, memory.contents!);
  return givenBy !== undefined && givenBy.includes(converter);
}
