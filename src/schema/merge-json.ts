import type { JsonSchema } from './rule';

/** A schema that asks all that its parts ask. It stays flat unless two of them use one keyword. */
export function mergeJson(...parts: readonly JsonSchema[]): JsonSchema {
  const merged: JsonSchema = {};
  const allOf: unknown[] = [];
  for (const [word, value] of parts.flatMap((part) => Object.entries(part))) {
    const known = Object.hasOwn(merged, word) ? merged[word] : undefined;
    if (word === 'allOf' && Array.isArray(value)) allOf.push(...(value as unknown[]));
    else if (known === undefined || known === value || word === 'examples') merged[word] = value;
    else if (word === 'minimum') merged[word] = Math.max(Number(known), Number(value));
    else if (word === 'maximum') merged[word] = Math.min(Number(known), Number(value));
    else if (word === 'description') merged[word] = [known, value].join('. ');
    else allOf.push({ ...(merged.type !== undefined && { type: merged.type }), [word]: value });
  }
  return allOf.length > 0 ? { ...merged, allOf } : merged;
}
