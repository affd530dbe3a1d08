import { carryAll, firstInputOf, rememberWhole } from '../../schema/engine/memory';
import { Failure, NOT_AN_OBJECT, NOT_PRESENT, Pending, refusal } from '../../schema/engine/outcome';
import type { JsonSchema, JsonWriter } from '../../schema/engine/rule';
import { checkOf, type Rule } from '../../schema/engine/rule';
import type { Check } from '../../schema/engine/walk';
import { mustBeOneOf } from '../../schema/parsers/choices';
import { Schema } from '../../schema/schema';
import { aName, checkArgument } from '../../support/check-options';
import { declaredAt } from '../../support/definition-error';
import { isPlain, isRecord, readOwn, writeOwn, type Data } from '../../support/records';
import type { Infer, SchemaLike } from '../dto/to-schema';
import { ruleOf } from '../dto/to-schema';
import { Lazy } from './lazy';

/** The union of the members, each with its tag. */
export type VariantOf<Tag extends string, Members> = {
  [Name in keyof Members]: Infer<Members[Name]> & Record<Tag, Name extends number ? Name | `${Name}` : Name>;
}[keyof Members];

/**
 * One of several objects, chosen by the key `tag`. The result has the tag, whether or not its member declares it.
 *
 * @example
 * variant('kind', { card: CardDto, transfer: TransferDto })
 */
export function variant<Tag extends string, Members extends Record<string, SchemaLike>>(
  tag: Tag,
  members: Members,
): Schema<VariantOf<Tag, Members>> {
  checkArgument('The tag of variant()', tag, aName);
  checkArgument('The second argument of variant()', members, {
    accepts: (given) => isRecord(given) && Object.keys(given).length > 0,
    words: 'an object with at least one member',
  });
  const entries = Object.entries(members);
  const rules = (): [string, Rule][] =>
    entries.map(([name, member]) => [name, declaredAt(`variant() member "${name}"`, () => ruleOf(member))]);
  const memberFor = (object: Data): Rule | undefined => {
    const member = entries.find(([name]) => name === nameIn(object, tag));
    return member && ruleOf(member[1]);
  };
  return new Schema({
    build: () => variantCheck(tag, rules()),
    structure: () => ({ kind: 'variant', tag, members: rules() }),
    inner: () => rules().map(([, rule]) => rule),
    keys() {
      const keys = rules().map(([, rule]) => rule.keys?.());
      return keys.every((each) => each !== undefined) ? [...new Set([tag, ...keys.flat()])] : undefined;
    },
    renamed: () => rules().flatMap(([, rule]) => rule.renamed?.() ?? []),
    keysFor(object) {
      const member = memberFor(object);
      const keys = member?.keysFor?.(object) ?? member?.keys?.();
      return keys && [tag, ...keys];
    },
    asInput: (object, keepsUnknown) => memberFor(object)?.asInput?.(object, keepsUnknown) ?? object,
    toJson: (writer) => ({ oneOf: entries.map(([name, member]) => memberToJson(tag, name, member, writer)) }),
  });
}

/** The member that an object names. */
function nameIn(object: Data, tag: string): string | undefined {
  const name = readOwn(object, tag);
  return typeof name === 'string' || typeof name === 'number' ? String(name) : undefined;
}

function variantCheck(tag: string, rules: [string, Rule][]): Check {
  const checks = new Map(rules.map(([name, rule]) => [name, memberCheck(tag, rule)]));
  const noSuchMember = refusal('not_valid', mustBeOneOf([...checks.keys()]), {
    values: Object.freeze([...checks.keys()]),
  });
  return (input, walk, depth) => {
    if (!isRecord(input)) return NOT_AN_OBJECT;
    const name = nameIn(input, tag);
    const check = name === undefined ? undefined : checks.get(name);
    if (check) return check(input, walk, depth);
    return walk.record(
      undefined,
      undefined,
      tag,
      walk.forKey(tag, depth + 1).isAbsent(readOwn(input, tag)) ? NOT_PRESENT : noSuchMember,
    );
  };
}

function memberCheck(tag: string, rule: Rule): Check {
  const check = checkOf(rule);
  const keys = rule.keys?.();
  const converters = rule.converters?.();
  const hidesTag = keys?.includes(tag) === false;
  const tagged = (result: unknown, name: unknown): unknown => {
    if (result instanceof Pending) return taggedLater(result, name);
    if (result instanceof Failure) {
      if (hidesTag && isRecord(result.partial)) writeOwn(result.partial, tag, name);
      return result;
    }
    if (!isRecord(result) || (!hidesTag && Object.hasOwn(result, tag))) return result;
    const first = converters && firstInputOf(result);
    const firstInput = first && { ...first, input: { ...first.input, [tag]: name } };
    // Only a member with fixed keys is known to make a new object. Another may give a part of the input.
    // An instance is not copied, since the copy would lack its private fields.
    const output = keys || !isPlain(result) ? result : { ...result };
    writeOwn(output, tag, name);
    if (output !== result) carryAll(result, output);
    if (converters) rememberWhole(output, { by: converters, watchesContents: true, firstInput });
    return output;
  };
  const taggedLater = (pending: Pending, name: unknown): Pending => pending.map((late) => tagged(late, name));
  return (value, walk, depth) => {
    const input = value as Data; // the variant has seen to that
    if (!hidesTag) return tagged(check(input, walk, depth), input[tag]);
    const source = rule.asInput?.(input, walk.unknownAt(depth) === 'keep') ?? input;
    const { [tag]: name, ...rest } = source;
    carryAll(source, rest);
    return tagged(check(rest, walk, depth), name);
  };
}

/** One member of a variant, with its tag. It is written in place, since a closed object cannot be extended. */
function memberToJson(tag: string, name: string, member: unknown, writer: JsonWriter): JsonSchema {
  if (member instanceof Lazy) return memberToJson(tag, name, member.find(), writer);
  const own = ruleOf(member);
  const rule = own.absence?.present ?? own; // a member is never given null
  const json = rule.keys?.() ? rule.toJson(writer) : { allOf: [writer.write(rule)] };
  return { title: rule.name ?? name, ...withTag(json, tag, name) };
}

function withTag(json: JsonSchema, tag: string, name: string): JsonSchema {
  // These casts follow the meaning of the keywords.
  if (json.oneOf) return { oneOf: (json.oneOf as JsonSchema[]).map((each) => withTag(each, tag, name)) };
  const { properties = {}, required = [] } = json as { properties?: JsonSchema; required?: string[] };
  return {
    ...json,
    type: 'object',
    properties: Object.fromEntries([
      [tag, tagToJson(name, readOwn(properties, tag))],
      ...Object.entries(properties).filter(([key]) => key !== tag),
    ]),
    required: [...new Set([tag, ...required])],
  };
}

function tagToJson(name: string, declared: unknown): JsonSchema {
  const own = { type: 'string', enum: [name] };
  if (!isRecord(declared) || (Array.isArray(declared.enum) && declared.enum.includes(name))) return own;
  const isNumber =
    (declared.type === 'integer' || declared.type === 'number') && String(Number(name)) === name;
  return { allOf: [declared, isNumber ? { enum: [Number(name)] } : own] };
}
