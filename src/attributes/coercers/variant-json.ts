import { isRecord, readOwn } from '../../schema/records';
import type { JsonSchema, JsonWriter } from '../../schema/rule';
import { ruleOf } from '../to-schema';
import { Lazy } from './lazy';

/** One member of a variant, with its tag. It is written in place, since a closed object cannot be extended. */
export function memberToJson(tag: string, name: string, member: unknown, writer: JsonWriter): JsonSchema {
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
