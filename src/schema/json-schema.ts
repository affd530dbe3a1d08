import { DefinitionError } from './definition-error';
import type { JsonSchema, JsonWriter, Rule } from './rule';

export type JsonSchemaTarget = 'draft-2020-12' | 'draft-07' | 'openapi-3.0';

export function writeJsonSchema(rule: Rule, target: string, side: JsonWriter['side']): JsonSchema {
  if (target !== 'draft-2020-12') throw new DefinitionError(`There is no JSON Schema target "${target}".`);
  const writer: JsonWriter = { side, write: (inner) => inner.toJson(writer) };
  return writer.write(rule);
}
