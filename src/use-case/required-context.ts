import type { SchemaLike } from '../attributes/schema-like';
import type { Class } from '../schema/classes';
import { aName, checkArgument } from '../schema/options';
import { isRecord } from '../schema/records';
import type { BaseUseCase } from './base-use-case';
import { ANY_VALUE, classDecorator, declarationsOf } from './declarations';

/**
 * The step performs only if these keys are neither null nor undefined, or pass their schemas.
 *
 * @example
 * \@RequiredContext('currentUser', { total: integer({ min: 1 }) })
 */
export function RequiredContext(
  ...keys: (string | Record<string, SchemaLike>)[]
): (target: Class<BaseUseCase>) => void {
  return classDecorator('@RequiredContext', (target) => {
    const required = keys.flatMap((each): [string, unknown][] => {
      if (isRecord(each)) return Object.entries(each);
      checkArgument(`${target.name}: each key of @RequiredContext`, each, aName);
      return [[each, ANY_VALUE]];
    });
    declarationsOf(target).required.unshift(...required);
  });
}
