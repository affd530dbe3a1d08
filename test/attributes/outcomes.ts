import { inspect } from 'node:util';
import { expect } from 'chai';
import { tryCoerce, type CoerceOptions, type SchemaLike } from 'casework';

/** The value, or `{ errors }`. */
export function outcome(schema: SchemaLike, input: unknown, options?: CoerceOptions): unknown {
  const result = tryCoerce(schema, input, options);
  return result.ok ? result.value : { errors: result.errors };
}

export function messages(schema: SchemaLike, input: unknown): string[] {
  const result = tryCoerce(schema, input);
  return result.ok ? [] : result.issues.map(({ message }) => message);
}

export function expectValues(schema: SchemaLike, ...rows: [input: unknown, value: unknown][]): void {
  for (const [input, value] of rows) expect(outcome(schema, input), inspect(input)).to.deep.equal(value);
}

export function expectUnchanged(schema: SchemaLike, ...inputs: unknown[]): void {
  for (const input of inputs) expectValues(schema, [input, input]);
}

export function expectErrors(schema: SchemaLike, errors: unknown, ...inputs: unknown[]): void {
  for (const input of inputs) expectValues(schema, [input, { errors }]);
}

/** Compiles only where the two types are the same. */
export type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
