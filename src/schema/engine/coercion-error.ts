import { errorTreeOf, type ErrorTree } from './error-tree';
import { failureOf, issuesOf, type Issue } from './issues';
import { Failure, refusal, type Params } from './outcome';

const ISSUES_IN_MESSAGE = 5;

/**
 * Thrown by `coerce` for a wrong input. A `custom` coercer or a `fetcher` throws one to refuse a value.
 *
 * @example
 * throw new CoercionError('taken', 'is already in use');
 */
export class CoercionError extends Error {
  /** Always `'CoercionError'`. */
  override readonly name = 'CoercionError';
  /** Each thing that is wrong, with its path. */
  readonly issues: Issue[];
  /** The codes, in the input's own shape. */
  readonly errors: ErrorTree;

  /** Refuses a value. `params` become those of the issue: what the message was made from. */
  constructor(code: string, message?: string, params?: Readonly<Record<string, unknown>>);
  /** @internal */
  constructor(failure: Failure);
  constructor(reason: string | Failure, message = 'is not valid', params?: Params) {
    const failure = reason instanceof Failure ? reason : refusal(reason, message, params);
    const issues = issuesOf(failure);
    super(summarise(issues));
    this.issues = issues;
    this.errors = errorTreeOf(failure);
  }
}

export function summarise(issues: readonly Issue[]): string {
  const shown = issues
    .slice(0, ISSUES_IN_MESSAGE)
    .map(
      ({ path, message }) =>
        `${path.length ? JSON.stringify(path.join('.').slice(0, 80)) : 'input'} ${message}`,
    );
  if (issues.length > shown.length) shown.push(`and ${issues.length - shown.length} more`);
  return shown.join('; ');
}

/** The Failure that a user's function meant by throwing for `value`. Any other exception is a fault, and is thrown on. */
export function failureThrown(error: unknown, value?: unknown): Failure {
  if (error instanceof CoercionError) return failureOf(error.issues, value);
  throw error;
}
