import { isRecord } from './records';
import type { JsonSchema } from './rule';

const HOLD_ONE_OR_A_LIST = new Set(
  (
    'items prefixItems additionalItems unevaluatedItems contains additionalProperties unevaluatedProperties ' +
    'propertyNames contentSchema allOf anyOf oneOf not if then else'
  ).split(' '),
);
const HOLD_BY_NAME = new Set(['properties', 'patternProperties', 'dependentSchemas', '$defs', 'definitions']);

/**
 * A copy of a schema in which `change` has seen each subschema, the innermost first. Data, such as a default
 * or a property that is named like a keyword, is left as it is.
 */
export function mapSubschemas(json: JsonSchema, change: (json: JsonSchema) => JsonSchema): JsonSchema {
  const visit = (inner: unknown): unknown => {
    if (Array.isArray(inner)) return inner.map(visit);
    return isRecord(inner) ? mapSubschemas(inner, change) : inner;
  };
  const entries = Object.entries(json).map(([keyword, value]): [string, unknown] => {
    if (HOLD_ONE_OR_A_LIST.has(keyword)) return [keyword, visit(value)];
    if (!HOLD_BY_NAME.has(keyword) || !isRecord(value)) return [keyword, value];
    return [keyword, Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, visit(inner)]))];
  });
  return change(Object.fromEntries(entries.filter(([, value]) => value !== undefined)));
}
