import { isDeepStrictEqual } from 'node:util';
import { attributesToJson } from '../attributes/dto/dto-to-json';
import { defaultUnknown, unknownOption } from '../executor/input/check-input';
import { givenKeyFor } from '../executor/state/provenance';
import type { Settings } from '../executor/state/settings';
import type { InputDeclaration } from '../plan/input-declarations';
import { inputPlanOf } from '../plan/input-plan';
import { planOf } from '../plan/planner';
import type { JsonSchema, JsonWriter } from '../schema/engine/rule';
import type { UseCaseClass } from '../use-case/base/base-use-case';

/** The keywords that are joined here. */
interface ObjectJson extends JsonSchema {
  properties?: Record<string, JsonSchema>;
  required?: string[];
  oneOf?: ObjectJson[];
  anyOf?: ObjectJson[];
}

/** One object for all that a plan declares as input. */
export function inputToJson(useCase: UseCaseClass, settings: Settings, writer: JsonWriter): JsonSchema {
  const plan = planOf(useCase, settings.parentDependenciesFirst);
  const inputPlan = inputPlanOf(plan);
  const { inputs, takesUndeclared, declared, lateKeys, fieldNames } = inputPlan;
  const unknown = unknownOption(plan, settings) ?? defaultUnknown(inputPlan);

  let json: ObjectJson = { type: 'object', properties: {} };
  if (takesUndeclared.size === 0 && unknown === 'refuse') json.additionalProperties = false;
  for (const { declaration, conditional } of inputs) {
    // A DTO leaves unknown keys to its caller, while another schema may have a say of its own.
    const decidesUnknown =
      declaration.kind !== 'attribute' &&
      takesUndeclared.has(declaration) &&
      (unknown === 'refuse' || !declaration.rule.dto);
    const own = eachBranch(
      declarationToJson(declaration, writer),
      ({ additionalProperties, required, ...rest }) => ({
        ...rest,
        ...(!conditional && { required }),
        ...(decidesUnknown && { additionalProperties }),
      }),
    );
    json = eachBranch(json, (one) => eachBranch(own, (other) => join(one, other)));
  }
  const late = unknown === 'refuse' ? [...lateKeys].filter((key) => !declared.has(key)) : [];
  const trusted = [...new Set([...settings.given, ...fieldNames.keys()])].filter(
    (key) => givenKeyFor(key, inputPlan, settings.given) !== undefined,
  );
  return eachBranch(json, (branch) => without(branch, [...trusted, ...late]));
}

/** On either side, a value stands under its key in the input. Only an open schema's output stays as it is. */
function declarationToJson(declaration: InputDeclaration, writer: JsonWriter): ObjectJson {
  if (declaration.kind === 'attribute') {
    return attributesToJson([{ ...declaration.attribute, name: declaration.attribute.key }], writer);
  }
  const json: ObjectJson = declaration.rule.toJson(writer);
  if (writer.side === 'input' || declaration.kind === 'open' || declaration.renamed.size === 0) return json;
  const keys = new Map([...declaration.renamed].map(([key, name]) => [name, key]));
  const keyOf = (name: string): string => keys.get(name) ?? name;
  return eachBranch(json, ({ properties = {}, required, ...rest }) => ({
    ...rest,
    properties: Object.fromEntries(Object.entries(properties).map(([name, own]) => [keyOf(name), own])),
    required: required?.map(keyOf),
  }));
}

/** A closed object cannot be extended from outside, so a choice of objects is changed in each of them. */
function eachBranch(json: ObjectJson, change: (branch: ObjectJson) => ObjectJson): ObjectJson {
  const keyword = json.properties ? undefined : (['oneOf', 'anyOf'] as const).find((each) => json[each]);
  if (!keyword) return change(json);
  return { ...json, [keyword]: json[keyword]!.map((branch) => eachBranch(branch, change)) };
}

function join(first: ObjectJson, second: ObjectJson): ObjectJson {
  const properties = new Map(Object.entries(first.properties ?? {}));
  for (const [key, own] of Object.entries(second.properties ?? {})) {
    const earlier = properties.get(key);
    properties.set(key, earlier && !isDeepStrictEqual(earlier, own) ? { allOf: [earlier, own] } : own);
  }
  const required = [...new Set([...(first.required ?? []), ...(second.required ?? [])])];
  return {
    ...first,
    ...second,
    properties: Object.fromEntries(properties),
    required: required.length > 0 ? required : undefined,
    ...(first.additionalProperties === false && { additionalProperties: false }),
  };
}

/** Leaves out keys that the input must not have. */
function without(json: ObjectJson, keys: string[]): ObjectJson {
  const properties = Object.entries(json.properties ?? {}).filter(([key]) => !keys.includes(key));
  const required = json.required?.filter((key) => !keys.includes(key));
  const refused = json.additionalProperties === false ? [] : keys.map((key) => ({ required: [key] }));
  return {
    ...json,
    properties: Object.fromEntries(properties),
    required: required?.length ? required : undefined,
    ...(refused.length > 0 && { not: { anyOf: json.not ? [json.not, ...refused] : refused } }),
  };
}
