import { limits, MAX_MESSAGE_LENGTH, refusalSize, shortened, shortKey, sizeOfKey } from './limits';
import { Failure, type Params, type PathKey, type Problem } from './outcome';

/** One thing that is wrong with an input. */
export interface Issue {
  /** Keys and indexes from the root, such as `['tags', 1]`. */
  path: (string | number)[];
  /** What kind of fault it is, such as `too_long`. */
  code: string;
  /** The fault in English, to follow the field's name: "must be at most 10 characters long". */
  message: string;
  /**
   * What the message was made from, such as `{ max: 10 }`, so that it can be translated. It is not enumerable, so
   * JSON and a spread leave it out.
   */
  readonly params?: Readonly<Record<string, unknown>>;
}

/**
 * An issue is a plain object, so that it equals `{ path, code, message }` under `assert.deepStrictEqual`. That rules out
 * a getter on a prototype, and leaves `defineProperty`, which costs more than all else that an issue takes.
 */
export function makeIssue(path: PathKey[], code: string, message: string, params?: Params): Issue {
  if (params === undefined) return { path, code, message };
  const issue = {} as Issue; // V8 gives an empty literal room for four properties
  issue.path = path;
  issue.code = code;
  issue.message = message;
  return Object.defineProperty(issue, 'params', { value: params, writable: true, configurable: true });
}

/** A copy of an issue with another path. A spread would lose its `params`. */
export function issueAt(path: PathKey[], { code, message, params }: Issue): Issue {
  return makeIssue(path, code, message, params);
}

/** The issues of a Failure, within the limits on their count and size. */
export function issuesOf(failure: Failure): Issue[] {
  const issues: Issue[] = [];
  const room = collect(failure, [], 0, issues, refusalSize());
  return room < 0 || issues.length > limits.issues ? withinLimit(issues) : issues;
}

/** Gives what is left of `room`, and stops when nothing is. The first problem takes `path` itself, to save a copy. */
function collect(
  { problems, entries }: Failure,
  path: PathKey[],
  pathSize: number,
  issues: Issue[],
  room: number,
): number {
  for (let index = 0; index < problems.length; index++) {
    const { code, message, params } = problems[index]!;
    issues.push(makeIssue(index === 0 ? path : path.slice(), code, message, params));
    room -= pathSize + code.length + message.length;
  }
  if (!entries) return room;
  for (let index = 0; index < entries.length && room >= 0; index++) {
    const { failure } = entries[index]!;
    const key = shortKey(entries[index]!.key);
    room = collect(failure, extended(path, key), pathSize + sizeOfKey(key), issues, room);
  }
  return room;
}

function extended(path: PathKey[], key: PathKey): PathKey[] {
  if (path.length === 0) return [key];
  return path.length === 1 ? [path[0]!, key] : [...path, key]; // a literal is quicker than a spread
}

/** Cuts a list, in place, to the limits on its count and size. If issues are left out, its last one says so. */
export function withinLimit(issues: Issue[]): Issue[] {
  let room = refusalSize();
  let kept = 0;
  for (; kept < issues.length && kept < limits.issues; kept++) {
    const issue = (issues[kept] = shortIssue(issues[kept]!));
    room -= issue.path.reduce<number>(
      (size, key) => size + sizeOfKey(key),
      issue.code.length + issue.message.length,
    );
    if (room < 0 && kept > 0) break;
  }
  if (kept === issues.length && room >= 0) return issues;
  issues.length = kept;
  const message =
    kept === limits.issues
      ? `has more than ${kept} issues, so checking stopped`
      : 'has more issues than there is room to list';
  issues.push(makeIssue([], 'too_many_issues', message, { max: kept }));
  return issues;
}

function shortIssue(issue: Issue): Issue {
  const { path, code, message, params } = issue;
  if (message.length <= MAX_MESSAGE_LENGTH && path.every((key) => shortKey(key) === key)) return issue;
  return makeIssue(path.map(shortKey), code, shortened(message, MAX_MESSAGE_LENGTH), params);
}

/** The reverse of `issuesOf`, for issues that another library or a user's rule found in `value`. */
export function failureOf(issues: readonly Issue[], value?: unknown, level = 0): Failure {
  const problems: Problem[] = [];
  const below = new Map<PathKey, Issue[]>();
  for (const issue of issues.slice(0, limits.issues + 1)) {
    const key = level < limits.depth ? issue.path[level] : undefined;
    if (key === undefined) problems.push(foreignProblem(issue, value));
    else if (!below.get(key)?.push(issue)) below.set(key, [issue]);
  }
  if (below.size === 0) return new Failure(problems, undefined, undefined);
  const entries = [...below].map(([key, own]) => ({ key, failure: failureOf(own, value, level + 1) }));
  const isList = entries.every(({ key }) => typeof key === 'number' && key >= 0 && key < limits.entries);
  return new Failure(problems, entries, isList ? [] : undefined, issues.length);
}

function foreignProblem({ code, message, params }: Issue, value: unknown): Problem {
  return { code, message: shortened(message, MAX_MESSAGE_LENGTH), params, foreign: { value } };
}
