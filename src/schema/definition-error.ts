/** A mistake in a declaration, not in the input. Its message names the class, the member and the fix. */
export class DefinitionError extends Error {
  override readonly name = 'DefinitionError';
}

/** Runs `build`, and puts `place` (such as `Post.title`) in front of any DefinitionError that it throws. */
export function declaredAt<T>(place: string, build: () => T): T {
  try {
    return build();
  } catch (error) {
    throw error instanceof DefinitionError ? new DefinitionError(`${place}: ${error.message}`) : error;
  }
}

/** Names a wrong argument in a DefinitionError. */
export function describeValue(value: unknown): string {
  if (typeof value === 'function') return value.name || 'an anonymous function';
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'an array' : 'an object';
}
