import { failureOf, type Issue } from './issues';
import type { Rule } from './rule';
import type { StandardIssue, StandardJsonConverter, StandardResult, StandardSchema } from './standard-schema';
import { isThenable } from './thenable';

/** Lets a Standard Schema of another library stand among ours. */
export function foreignRule(schema: StandardSchema): Rule {
  const standard: StandardSchema['~standard'] & { jsonSchema?: StandardJsonConverter } = schema['~standard'];
  return {
    build: () => (value, walk) => {
      const result = standard.validate(value);
      return isThenable(result) ? walk.wait(Promise.resolve(result).then(toOutcome)) : toOutcome(result);
    },
    toJson({ side }) {
      // Without this option zod throws on a type that JSON lacks, such as a date.
      const options = { target: 'draft-2020-12', libraryOptions: { unrepresentable: 'any' } };
      const json = { ...standard.jsonSchema?.[side](options) };
      delete json.$schema;
      return json;
    },
  };
}

function toOutcome(result: StandardResult<unknown>): unknown {
  if (!result.issues) return result.value;
  return failureOf(
    result.issues.length ? result.issues.map(toIssue) : [toIssue({ message: 'is not valid' })],
  );
}

function toIssue(issue: StandardIssue): Issue {
  const path = Array.from(issue.path ?? [], (segment) => {
    const key = typeof segment === 'object' ? segment.key : segment;
    return typeof key === 'number' ? key : String(key);
  });
  const code = 'code' in issue && typeof issue.code === 'string' ? issue.code : 'not_valid';
  return { path, code, message: issue.message };
}
