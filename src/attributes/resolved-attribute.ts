import type { Class } from '../schema/classes';
import { declaredAt, DefinitionError } from '../schema/definition-error';
import { checkOf, type Rule } from '../schema/rule';
import type { Field } from '../schema/shape';
import { refuseTransform } from './class-validator/transformed-fields';
import { attributesOf, type AttributeDeclaration } from './declarations';

/** An attribute whose coercer has been looked up. */
export interface ResolvedAttribute extends AttributeDeclaration {
  readonly rule: Rule;
}

export type RuleOf = (schema: unknown) => Rule;

export function resolveAttribute(declaration: AttributeDeclaration, ruleOf: RuleOf): ResolvedAttribute {
  const { owner, name, coercer } = declaration;
  return declaredAt(`${owner.name}.${name}`, () => {
    const rule = ruleOf(coercer);
    return { ...declaration, rule: rule.absence?.present ?? rule }; // the fetcher decides absence
  });
}

/** All the attributes of a DTO class. */
export function dtoAttributes(dto: Class, ruleOf: RuleOf): ResolvedAttribute[] {
  const declarations = attributesOf(dto);
  refuseSharedKeys(dto, declarations);
  for (const { name } of declarations) refuseTransform(dto, name);
  return declarations.map((declaration) => resolveAttribute(declaration, ruleOf));
}

export function refuseSharedKeys(dto: Class, fields: readonly { name: string; key: string }[]): void {
  const names = new Map<string, string>();
  for (const { name, key } of fields) {
    if (names.has(key)) {
      throw new DefinitionError(
        `${dto.name}.${name} and ${dto.name}.${names.get(key)} both read the key ${JSON.stringify(key)}. ` +
          'Give one another key, or make it a getter.',
      );
    }
    names.set(key, name);
  }
}

export function fieldOf({ owner, name, key, rule, fetcher }: ResolvedAttribute): Field {
  const check = declaredAt(`${owner.name}.${name}`, () => checkOf(rule));
  return { key, name, ...fetcher.bind(key, check) };
}
