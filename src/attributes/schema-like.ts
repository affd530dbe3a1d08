import type { Class } from '../schema/classes';
import type { Schema } from '../schema/schema';
import type { StandardSchema } from '../schema/standard-schema';

/** Whatever can stand for a schema: a coercer (bare or called), a DTO class, or any Standard Schema. */
export type SchemaLike<Output = unknown> = StandardSchema<Output> | Class<Output> | (() => Schema<Output>);

/**
 * The type that a schema gives.
 *
 * @example
 * type Tags = Infer<typeof tags>; // string[] for array(string)
 */
export type Infer<S> =
  S extends StandardSchema<unknown>
    ? NonNullable<S['~standard']['types']>['output']
    : S extends Class<infer Instance>
      ? Instance
      : S extends () => Schema<infer Output>
        ? Output
        : never;
