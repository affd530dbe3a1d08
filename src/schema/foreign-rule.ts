import { isThenable } from '../support/maybe-promise';
import { isRecord } from '../support/records';
import { convertOnce } from './engine/convert-once';
import type { Issue } from './engine/issues';
import { isTooDeep, limits, tooDeep } from './engine/limits';
import type { PathKey } from './engine/outcome';
import { reportedFailure } from './engine/reported-failure';
import type { JsonSchema, JsonWriter, Rule } from './engine/rule';
import type { Check, Walk } from './engine/walk';
import { readingForms } from './foreign-form';
import { mapSubschemas } from './json-schema/subschemas';
import type { Schema } from './schema';
import type { StandardIssue, StandardResult, StandardSchema } from './standard-schema';

/** Lets a Standard Schema of another library stand among ours. */
export function foreignRule(schema: StandardSchema): Rule {
  const standard: StandardSchema['~standard'] & Partial<Pick<Schema['~standard'], 'jsonSchema'>> =
    schema['~standard'];
  const converters = [schema] as const;
  const check: Check = (value, walk) => {
    const result = standard.validate(value);
    if (!isThenable(result)) return toOutcome(result, value, walk, isData);
    return walk.wait(Promise.resolve(result).then((settled) => toOutcome(settled, value, walk, isData)));
  };
  // Without this option zod throws on a type that JSON lacks, such as a date.
  const options = { target: 'draft-2020-12', libraryOptions: { unrepresentable: 'any' } };
  const jsonOf = (side: JsonWriter['side']): JsonSchema => standard.jsonSchema?.[side](options) ?? {};

  function described(): JsonSchema {
    try {
      return jsonOf('input');
    } catch {
      return {}; // it has no JSON Schema, which is no reason to refuse a value
    }
  }
  const declaredKeys = (): string[] => Object.keys(described().properties ?? {});
  let isHashKey: ((key: PathKey) => boolean) | undefined;
  const isData = (key: PathKey): boolean => (isHashKey ??= hashKeysIn(described()))(key);

  return {
    converters: () => converters,
    build() {
      const read = readingForms(check, declaredKeys);
      // A recursive schema would overflow the stack.
      const guarded: Check = (value, walk, depth) =>
        isTooDeep(value, depth) ? tooDeep() : read(value, walk, depth);
      return convertOnce(converters, { watchesContents: true }, guarded);
    },
    toJson: (writer) => writer.embed(jsonOf(writer.side)),
  };
}

/** In a schema that has a hash at any depth, each key that it does not name counts as a key of that. */
function hashKeysIn(json: JsonSchema): (key: PathKey) => boolean {
  const names = new Set<string>();
  let hasHash = false;
  mapSubschemas(json, (each) => {
    for (const name of Object.keys(each.properties ?? {})) names.add(name);
    hasHash ||= [each.additionalProperties, each.patternProperties, each.propertyNames].some(isRecord);
    return each;
  });
  return (key) => hasHash && !names.has(String(key));
}

function toOutcome(
  result: StandardResult<unknown>,
  input: unknown,
  walk: Walk,
  isData: (key: PathKey) => boolean,
): unknown {
  if (!result.issues) return result.value;
  const issues = result.issues.length
    ? result.issues.slice(0, limits.issues + 1)
    : [{ message: 'is not valid' }];
  return reportedFailure(issues.map(toIssue), input, walk, isData);
}

function toIssue(issue: StandardIssue): Issue {
  const path = Array.from(issue.path ?? [], (segment) => {
    const key = typeof segment === 'object' ? segment.key : segment;
    return typeof key === 'number' ? key : String(key);
  });
  const code = 'code' in issue && typeof issue.code === 'string' ? issue.code : 'not_valid';
  return { path, code, message: issue.message };
}
