import { limits } from './limits';
import { Failure, type PathKey, type Problem } from './outcome';
import { writeOwn } from './records';

/** One thing that is wrong with an input. */
export interface Issue {
  /** Keys and indexes from the root, such as `['tags', 1]`. */
  path: (string | number)[];
  code: string;
  message: string;
}

/** The codes in the input's own shape, such as `{ title: 'too_long', tags: [null, 'not_valid'] }`. */
export type ErrorTree = string | (ErrorTree | null)[] | { [key: string]: ErrorTree };

export function issuesOf(failure: Failure): Issue[] {
  const issues: Issue[] = [];
  collect(failure, [], issues);
  return withinLimit(issues);
}

/** Cuts a list that is too long, and says so in its last issue. */
export function withinLimit(issues: Issue[]): Issue[] {
  if (issues.length > limits.issues) {
    issues.length = limits.issues;
    const message = `has more than ${limits.issues} issues, so checking stopped`;
    issues.push({ path: [], code: 'too_many_issues', message });
  }
  return issues;
}

function collect(failure: Failure, path: PathKey[], issues: Issue[]): void {
  for (const { code, message } of failure.problems) issues.push({ path: path.slice(), code, message });
  if (!failure.entries) return;
  for (const entry of failure.entries) {
    path.push(entry.key);
    collect(entry.failure, path, issues);
    path.pop();
  }
}

/** A value that is wrong in itself shows its first code, and nothing about its entries. */
export function errorTreeOf({ problems, entries = [], partial }: Failure): ErrorTree {
  if (problems[0]) return problems[0].code;
  if (Array.isArray(partial)) {
    const length = entries.reduce((most, { key }) => Math.max(most, Number(key) + 1), partial.length);
    const tree = new Array<ErrorTree | null>(length).fill(null);
    for (const { key, failure } of entries) tree[key as number] = errorTreeOf(failure);
    return tree;
  }
  const tree = {};
  for (const { key, failure } of entries) writeOwn(tree, String(key), errorTreeOf(failure));
  return tree;
}

/** The reverse of `issuesOf`, for issues that another library or a user's rule found. */
export function failureOf(issues: readonly Issue[], level = 0): Failure {
  const problems: Problem[] = [];
  const below = new Map<PathKey, Issue[]>();
  for (const issue of issues.slice(0, limits.issues + 1)) {
    const key = level < limits.depth ? issue.path[level] : undefined;
    if (key === undefined) problems.push({ code: issue.code, message: issue.message });
    else if (!below.get(key)?.push(issue)) below.set(key, [issue]);
  }
  if (below.size === 0) return new Failure(problems, undefined, undefined);
  const entries = [...below].map(([key, own]) => ({ key, failure: failureOf(own, level + 1) }));
  const isList = entries.every(({ key }) => typeof key === 'number' && key >= 0 && key < limits.entries);
  return new Failure(problems, entries, isList ? [] : undefined, issues.length);
}
