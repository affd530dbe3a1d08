import { types } from 'node:util';
import { failureThrown } from '../../schema/engine/coercion-error';
import { convertOnce } from '../../schema/engine/convert-once';
import { asUntyped } from '../../schema/engine/form';
import { Schema } from '../../schema/schema';
import { aFunction, anObject, checkArgument, checkOptions } from '../../support/check-options';
import { isThenable } from '../../support/maybe-promise';

/** The options of `custom`. */
export interface CustomOptions {
  /** What the function accepts, in draft 2020-12 terms. Without it, the JSON Schema allows any value. */
  jsonSchema?: Record<string, unknown>;
}

/**
 * A coercer of your own, sync or async. It returns the coerced value, or throws a CoercionError. It is not
 * called again for a value that it gave.
 *
 * @example
 * custom((value) => {
 *   if (typeof value !== 'string') throw new CoercionError('not_valid', 'must be text');
 *   return value.split(',');
 * })
 */
export function custom<T>(coerce: (value: unknown) => T, options: CustomOptions = {}): Schema<Awaited<T>> {
  checkArgument('The argument of custom()', coerce, aFunction);
  checkOptions('custom()', options, { jsonSchema: anObject });
  const { jsonSchema = {} } = options;
  const converters = [coerce] as const;
  return new Schema({
    converters: () => converters,
    build: () =>
      convertOnce(converters, { watchesContents: false }, (value, walk, depth) => {
        let result: unknown;
        try {
          result = coerce(asUntyped(value, walk, depth));
        } catch (error) {
          return failureThrown(error, value);
        }
        return isThenable(result)
          ? walk.wait(
              Promise.resolve(result).then(undefined, (error: unknown) => failureThrown(error, value)),
            )
          : result;
      }),
    isAsync: () => types.isAsyncFunction(coerce),
    toJson: ({ side }) => (side === 'input' ? structuredClone(jsonSchema) : {}),
  });
}
