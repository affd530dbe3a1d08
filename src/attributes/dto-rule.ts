import type { Class } from '../schema/classes';
import { declaredAt, DefinitionError } from '../schema/definition-error';
import { objectCheck } from '../schema/object-walk';
import { checkOf, type JsonSchema, type JsonWriter, type Rule } from '../schema/rule';
import type { Field } from '../schema/shape';
import { attributesOf, type AttributeDeclaration } from './declarations';

/** An attribute whose coercer has been looked up. */
export interface ResolvedAttribute extends AttributeDeclaration {
  readonly rule: Rule;
}

type RuleOf = (schema: unknown) => Rule;

export function resolveAttribute(declaration: AttributeDeclaration, ruleOf: RuleOf): ResolvedAttribute {
  const { owner, name, coercer } = declaration;
  return { ...declaration, rule: declaredAt(`${owner.name}.${name}`, () => ruleOf(coercer)) };
}

export function fieldOf({ owner, name, key, rule, fetcher }: ResolvedAttribute): Field {
  const check = declaredAt(`${owner.name}.${name}`, () => checkOf(rule));
  return { key, name, ...fetcher.bind(key, check) };
}

export function attributesToJson(attributes: readonly ResolvedAttribute[], writer: JsonWriter): JsonSchema {
  const required = attributes.filter(({ fetcher }) => fetcher.kind === 'required').map(({ key }) => key);
  return {
    type: 'object',
    properties: Object.fromEntries(attributes.map(({ key, rule }) => [key, writer.write(rule)])),
    ...(required.length > 0 && { required }),
    additionalProperties: false,
  };
}

/** The rule of a DTO class. Its decorators are read on first use, when they have all run. */
export function dtoRule(dto: Class, ruleOf: RuleOf): Rule {
  let resolved: ResolvedAttribute[] | undefined;
  const attributes = (): ResolvedAttribute[] =>
    (resolved ??= attributesOf(dto).map((declaration) => resolveAttribute(declaration, ruleOf)));

  return {
    name: dto.name,
    build() {
      if (attributes().length === 0) {
        throw new DefinitionError(`${dto.name} declares no attributes. Put @Attribute on its fields.`);
      }
      const Dto = dto as new () => object; // a DTO's constructor takes nothing
      const placeholders = new Set(Object.keys(new Dto()));
      return objectCheck({ fields: attributes().map(fieldOf), create: () => new Dto(), placeholders });
    },
    inner: () => attributes().map(({ rule }) => rule),
    keys: () => attributes().map(({ key }) => key),
    toJson: (writer) => attributesToJson(attributes(), writer),
  };
}
