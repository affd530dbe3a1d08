import { types } from 'node:util';
import { isRecord, writeOwn } from '../schema/records';

/** A deep copy of a default, so that changing one result never changes the next. Instances keep their class. */
export function copyDefault(value: unknown, copies?: Map<unknown, unknown>): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (types.isDate(value)) return new Date(value.getTime());
  if (types.isMap(value)) return new Map([...value].map(([key, item]) => [key, copyDefault(item, copies)]));
  if (types.isSet(value)) return new Set([...value].map((item) => copyDefault(item, copies)));
  if (!Array.isArray(value) && !isRecord(value)) return value;

  copies ??= new Map();
  if (copies.has(value)) return copies.get(value);
  const copy = Array.isArray(value) ? [] : (Object.create(Object.getPrototypeOf(value) as object) as object);
  copies.set(value, copy);
  for (const [key, item] of Object.entries(value)) writeOwn(copy, key, copyDefault(item, copies));
  return copy;
}
