import { constrainAttribute } from '../attributes/class-validator/constrain-attribute';
import { Lazy } from '../attributes/coercers/lazy';
import { attributesOf } from '../attributes/declared/attribute-registry';
import { fieldOf, resolveAttribute, type ResolvedAttribute } from '../attributes/declared/resolved-attribute';
import { ruleOf } from '../attributes/dto/to-schema';
import { checkOf, type JsonSchema, type Rule } from '../schema/engine/rule';
import type { Field } from '../schema/engine/shape';
import type { Check } from '../schema/engine/walk';
import { writeJsonSchema } from '../schema/json-schema/write';
import type { Class } from '../support/classes';
import { declaredAt } from '../support/definition-error';
import { isRecord } from '../support/records';

/** An `@Attribute` field of a use case. */
export interface AttributeInput {
  readonly kind: 'attribute';
  readonly keys: readonly [string];
  readonly attribute: ResolvedAttribute;
  readonly field: Field;
}

/**
 * A use case's `input` option. A `'fixed'` one declares its keys, and its values go into the context. An
 * `'open'` one, such as another library's, is given the keys that nothing else declares.
 */
export interface SchemaInput {
  readonly kind: 'fixed' | 'open';
  /** For an open schema, as far as it tells. */
  readonly keys: readonly string[];
  /** Those, and for a union the keys of its members. */
  readonly namedKeys: readonly string[];
  /** The output's property for each key that has another name there. */
  readonly renamed: ReadonlyMap<string, string>;
  readonly rule: Rule;
  readonly check: Check;
}

export type InputDeclaration = AttributeInput | SchemaInput;

/** Whether it is an attribute with `{ from: 'input' }`, whose value stays out of the context. */
export function staysOutOfContext(
  declaration: InputDeclaration,
): declaration is AttributeInput & { readonly attribute: { from: 'input' } } {
  return declaration.kind === 'attribute' && declaration.attribute.from === 'input';
}

/** Whether it is an attribute with a fetcher of the user's, which may read any key. */
export function hasOwnFetcher(declaration: InputDeclaration): boolean {
  return declaration.kind === 'attribute' && !declaration.field.check;
}

/** The name of the field that a declaration fills from this key. */
export function fieldNameIn(declaration: InputDeclaration, key: string): string {
  return declaration.kind === 'attribute'
    ? declaration.attribute.name
    : (declaration.renamed.get(key) ?? key);
}

/** Each key that the declaration is known to read, if only in one member of a union. */
export function namedKeysOf(declaration: InputDeclaration): readonly string[] {
  return declaration.kind === 'attribute' ? declaration.keys : declaration.namedKeys;
}

export function ruleIn(declaration: InputDeclaration): Rule {
  return declaration.kind === 'attribute' ? declaration.attribute.rule : declaration.rule;
}

/** A declaration that several cases inherit or name is one object, so that a run applies it once. */
const shared = new WeakMap<object, InputDeclaration>();

function share(identity: object, make: () => InputDeclaration): InputDeclaration {
  if (!shared.has(identity)) shared.set(identity, make());
  return shared.get(identity)!;
}

export function inputsOf(useCase: Class, input: unknown): InputDeclaration[] {
  const attributes = attributesOf(useCase).map((declaration) => {
    const plain = resolveAttribute(declaration, ruleOf);
    const attribute = constrainAttribute(plain, useCase);
    return share(attribute === plain ? declaration : attribute, () => ({
      kind: 'attribute',
      keys: [attribute.key],
      attribute,
      field: fieldOf(attribute),
    }));
  });
  if (input === undefined) return attributes;
  return [declaredAt(`${useCase.name}'s input`, () => schemaInput(input)), ...attributes];
}

function schemaInput(input: unknown): InputDeclaration {
  if (input instanceof Lazy) return schemaInput(input.find());
  const rule = ruleOf(input);
  return share(rule, () => {
    const check = checkOf(rule);
    const fixedKeys = rule.keys?.();
    const json = fixedKeys ? {} : describe(rule);
    const keys = fixedKeys ?? (isRecord(json.properties) ? Object.keys(json.properties) : listedKeys(input));
    const renamed = new Map(rule.renamed?.());
    return {
      kind: fixedKeys ? 'fixed' : 'open',
      keys,
      namedKeys: [...new Set([...keys, ...renamed.keys(), ...keysOfMembers(json)])],
      renamed,
      rule,
      check,
    };
  });
}

/** zod 3 and valibot give no JSON Schema. Without its keys, a schema would not be shown the trusted values. */
function listedKeys(schema: unknown): string[] {
  const { shape, entries } = schema as { shape?: unknown; entries?: unknown }; // `ruleOf` has taken it
  return Object.keys([shape, entries].find(isRecord) ?? {});
}

function describe(rule: Rule): JsonSchema {
  try {
    return writeJsonSchema(rule, 'draft-2020-12', 'input');
  } catch {
    return {}; // a schema that cannot describe itself can still check
  }
}

function keysOfMembers({ properties, anyOf, oneOf, allOf }: JsonSchema): string[] {
  const members = [anyOf, oneOf, allOf].flat().filter(isRecord);
  return [...Object.keys(isRecord(properties) ? properties : {}), ...members.flatMap(keysOfMembers)];
}
