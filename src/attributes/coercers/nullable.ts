import { checkOf } from '../../schema/engine/rule';
import { Schema } from '../../schema/schema';
import type { Infer, SchemaLike } from '../dto/to-schema';
import { ruleOf } from '../dto/to-schema';

/**
 * Null, or whatever `inner` accepts.
 *
 * @example
 * nullable(date())
 */
export function nullable<S extends SchemaLike>(inner: S): Schema<Infer<S> | null> {
  return new Schema({
    build() {
      const check = checkOf(ruleOf(inner));
      return (value, walk, depth, givenBy) => (value === null ? null : check(value, walk, depth, givenBy));
    },
    structure: () => ({ kind: 'nullable', of: ruleOf(inner) }),
    inner: () => [ruleOf(inner)],
    converters: () => ruleOf(inner).converters?.(),
    renamed: () => ruleOf(inner).renamed?.() ?? [],
    asInput: (object, keepsUnknown) => ruleOf(inner).asInput?.(object, keepsUnknown) ?? object,
    toJson: (writer) => ({ anyOf: [writer.write(ruleOf(inner)), { type: 'null' }] }),
  });
}
