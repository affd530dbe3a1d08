import type { Class } from '../../schema/classes';
import type { JsonSchema } from '../../schema/rule';
import { constraintsToJson } from './constraints-to-json';
import { hasRules, typesOf, type TransformedField } from './transformed-fields';

const BUILT_IN = new Map<unknown, JsonSchema>([
  [String, { type: 'string' }],
  [Number, { type: 'number' }],
  [Boolean, { type: 'boolean' }],
  [Date, { type: 'string', format: 'date-time' }],
  [Array, { type: 'array' }],
]);

/** The rules that an absent value passes. */
const PASS_ABSENT = new Set(['isEmpty', 'notEquals', 'isNotIn']);

export function isRequired({ constraints }: TransformedField): boolean {
  return (
    !constraints.some(({ type }) => type === 'conditionalValidation') &&
    constraints.some(({ name = '', constraintCls }) => constraintCls !== undefined && !PASS_ABSENT.has(name))
  );
}

/** Describes a field that has no `@Attribute`, from its rules, its `@Type` and its TypeScript type. */
export function fieldToJson(
  dto: Class,
  field: TransformedField,
  write: (dto: Class) => JsonSchema,
): JsonSchema {
  const { name, constraints } = field;
  const declared: unknown = Reflect.getMetadata('design:type', dto.prototype as object, name);
  const item = typeToJson(field, write);
  const isList =
    declared === Array || declared === Set || constraints.some((it) => it.each || it.name === 'isArray');

  let json: JsonSchema;
  if (declared === Map) json = { type: 'object', additionalProperties: item ?? {} };
  else json = constraintsToJson(constraints, isList ? { type: 'array', ...(item && { items: item }) } : item);
  if (Object.keys(json).length === 0) json = { ...BUILT_IN.get(declared) };
  const takesNull = constraints.some((it) => it.name === 'isOptional');
  return takesNull && Object.keys(json).length > 0 ? { anyOf: [json, { type: 'null' }] } : json;
}

function typeToJson(field: TransformedField, write: (dto: Class) => JsonSchema): JsonSchema | undefined {
  const describe = (type: unknown): JsonSchema | undefined =>
    hasRules(type) ? write(type) : BUILT_IN.get(type);
  const discriminator = field.type?.options.discriminator;
  if (!discriminator) return describe(typesOf(field)[0]);
  const { property, subTypes } = discriminator;
  const anyOf = subTypes.map(({ name, value }) => {
    const json = describe(value) ?? { type: 'object' };
    const required = new Set([property, ...((json.required ?? []) as string[])]);
    const properties = { ...(json.properties as object), [property]: { type: 'string', const: name } };
    return { ...json, properties, required: [...required] };
  });
  return { anyOf };
}
