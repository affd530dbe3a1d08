import { mustBeOneOf } from '../../schema/choices';
import { declaredAt } from '../../schema/definition-error';
import { aName, checkArgument } from '../../schema/options';
import { Failure, NOT_AN_OBJECT, NOT_PRESENT, Pending, refusal } from '../../schema/outcome';
import { isPlain, isRecord, readOwn, writeOwn, type Data } from '../../schema/records';
import { checkOf, type Rule } from '../../schema/rule';
import { Schema } from '../../schema/schema';
import type { Check } from '../../schema/walk';
import type { Infer, SchemaLike } from '../schema-like';
import { ruleOf } from '../to-schema';
import { memberToJson } from './variant-json';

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
  checkArgument('The second argument of variant()', members, [
    (given) => isRecord(given) && Object.keys(given).length > 0,
    'an object with at least one member',
  ]);
  const entries = Object.entries(members);
  const rules = (): [string, Rule][] =>
    entries.map(([name, member]) => [name, declaredAt(`variant() member "${name}"`, () => ruleOf(member))]);
  return new Schema({
    build: () => variantCheck(tag, rules()),
    inner: () => rules().map(([, rule]) => rule),
    keys() {
      const keys = rules().map(([, rule]) => rule.keys?.());
      return keys.every((each) => each !== undefined) ? [...new Set([tag, ...keys.flat()])] : undefined;
    },
    renamed: () => rules().flatMap(([, rule]) => rule.renamed?.() ?? []),
    toJson: (writer) => ({ oneOf: entries.map(([name, member]) => memberToJson(tag, name, member, writer)) }),
  });
}

function variantCheck(tag: string, rules: [string, Rule][]): Check {
  const checks = new Map(rules.map(([name, rule]) => [name, memberCheck(tag, rule)]));
  const noSuchMember = refusal('not_valid', mustBeOneOf([...checks.keys()]));
  return (input, walk, depth) => {
    if (!isRecord(input)) return NOT_AN_OBJECT;
    const name = readOwn(input, tag);
    const check = typeof name === 'string' || typeof name === 'number' ? checks.get(String(name)) : undefined;
    if (check) return check(input, walk, depth);
    return walk.record(undefined, undefined, tag, walk.isAbsent(name) ? NOT_PRESENT : noSuchMember);
  };
}

function memberCheck(tag: string, rule: Rule): Check {
  const check = checkOf(rule);
  const keys = rule.keys?.();
  const hidesTag = keys?.includes(tag) === false;
  const tagged = (result: unknown, name: unknown): unknown => {
    if (result instanceof Pending) return taggedLater(result, name);
    if (result instanceof Failure) {
      if (hidesTag && isRecord(result.partial)) writeOwn(result.partial, tag, name);
      return result;
    }
    if (!isRecord(result) || (!hidesTag && Object.hasOwn(result, tag))) return result;
    // Only a member with fixed keys is known to make a new object. Another may give a part of the input.
    // An instance is not copied, since the copy would lack its private fields.
    const output = keys || !isPlain(result) ? result : { ...result };
    writeOwn(output, tag, name);
    return output;
  };
  const taggedLater = (pending: Pending, name: unknown): Pending => pending.map((late) => tagged(late, name));
  return (value, walk, depth) => {
    const input = value as Data; // the variant has seen to that
    if (!hidesTag) return tagged(check(input, walk, depth), input[tag]);
    const { [tag]: name, ...rest } = input;
    return tagged(check(rest, walk, depth), name);
  };
}
