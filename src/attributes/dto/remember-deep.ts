import { limits } from '../../schema/engine/limits';
import { remember, rememberMembers, rememberWhole, type Converters } from '../../schema/engine/memory';
import type { Rule } from '../../schema/engine/rule';
import { isRecord, readOwn, type Data } from '../../support/records';
import { rememberTransformed } from '../compiled/transform-memory';
import { convertersOf, dtoAttributes } from '../declared/resolved-attribute';
import { ruleOf } from './to-schema';

/** A field of an object with fixed keys, with what it takes to remember its value. */
export interface FieldRule {
  readonly key: string;
  readonly name: string;
  readonly rule: Rule;
  readonly converters: Converters | undefined;
}

/** The attributes of a DTO, or the keys of a Compel hash. For a variant, those of the member that `value` names. */
export function fieldRulesOf(rule: Rule, value: Data): FieldRule[] {
  if (rule.dto) return dtoAttributes(rule.dto, ruleOf).map((it) => ({ ...it, converters: convertersOf(it) }));
  const structure = rule.structure?.();
  if (structure?.kind === 'object')
    return [...structure.keys].map(([key, own]) => ({
      key,
      name: key,
      rule: own,
      converters: own.converters?.(),
    }));
  const inner = wrappedBy(rule, value);
  return inner ? fieldRulesOf(inner, value) : [];
}

/** Rebuilds the memory of `container[key]` at every depth, for a value that a rule gave before it was stored. */
function rememberDeep(
  container: object,
  key: string,
  { rule, converters }: Pick<FieldRule, 'rule' | 'converters'>,
  depth = 0,
): void {
  remember(container, key, converters);
  rememberInside(readOwn(container, key), rule, depth);
}

/** The same for a value that has no container. */
export function rememberInside(value: unknown, rule: Rule, depth = 0): void {
  if (typeof value !== 'object' || value === null || depth >= limits.depth) return;
  const inner = wrappedBy(rule, value);
  if (inner) return rememberInside(value, inner, depth);
  const structure = rule.structure?.();
  const converters = rule.converters?.();
  if (structure?.kind === 'list') {
    if (!structure.item || !Array.isArray(value)) return;
    rememberAll(value, value, structure.item);
    for (const item of value) rememberInside(item, structure.item, depth + 1);
  } else if (structure?.kind === 'map') {
    const field = { rule: structure.value, converters: structure.value.converters?.() };
    rememberAll(value, Object.keys(value), structure.key);
    for (const key of Object.keys(value)) rememberDeep(value, key, field, depth + 1);
  } else if (converters) {
    rememberWhole(value, { by: converters, watchesContents: true });
  } else if (isRecord(value)) {
    if (rule.dto) rememberTransformed(value, depth);
    for (const field of fieldRulesOf(rule, value)) rememberDeep(value, field.name, field, depth + 1);
  }
}

function rememberAll(container: object, members: readonly unknown[], rule: Rule): void {
  const converters = rule.converters?.();
  if (converters) rememberMembers(container, members, converters);
}

/** The rules that convert this object as a whole. For a variant, those of the member that it names. */
export function wholeConvertersOf(rule: Rule, value: object): Converters {
  const inner = wrappedBy(rule, value);
  return rule.converters?.() ?? (inner ? wholeConvertersOf(inner, value) : []);
}

/** The rule to which this one hands `value` on. */
function wrappedBy(rule: Rule, value: object): Rule | undefined {
  const structure = rule.structure?.();
  if (structure?.kind === 'alias' || structure?.kind === 'nullable') return structure.of;
  if (structure?.kind !== 'variant') return undefined;
  const tag = readOwn(value, structure.tag);
  return structure.members.find(([name]) => name === tag || Number(name) === tag)?.[1];
}
