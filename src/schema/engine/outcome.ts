/**
 * A check returns the coerced value itself, or else an Outcome. So the passing path wraps nothing and tracks
 * no path, and the failing path throws nothing.
 */
export abstract class Outcome {
  /** Keeps other objects from matching this type by shape. */
  declare private readonly outcome: never;
}

/** For hot loops: it skips primitives, and in this file the JIT sees the class as a constant. */
export function isOutcome(result: unknown): result is Outcome {
  return typeof result === 'object' && result instanceof Outcome;
}

export function isFailure(result: unknown): result is Failure {
  return typeof result === 'object' && result instanceof Failure;
}

export type PathKey = string | number;

export type Params = Readonly<Record<string, unknown>>;

export interface Problem {
  readonly code: string;
  readonly message: string;
  /** What the message was made from. */
  readonly params?: Params | undefined;
  /** If the message quotes the value: the same without the quote. */
  readonly unquoted?: string | undefined;
  /** The message is another library's or a user's, and may quote anything of the value that their rule saw. */
  readonly foreign?: { readonly value: unknown };
}

export interface FailedEntry {
  readonly key: PathKey;
  readonly failure: Failure;
  /** The key is part of the value, as a hash's is, and no name that a schema declares. */
  isData?: boolean;
}

/** Why a value was refused. One without entries is never changed, so a coercer makes it once and shares it. */
export class Failure extends Outcome {
  /** What is wrong with the value itself. */
  declare readonly problems: readonly Problem[];
  /** What is wrong with its items or keys. */
  declare readonly entries: FailedEntry[] | undefined;
  /** As much as could be coerced, if anything. For an array it has the input's length. */
  declare readonly partial: unknown;
  /** The issues in it that no walk has counted yet. */
  declare readonly uncounted: number;

  // The fields are only declared above, since defining them first makes `new` twice as slow.
  constructor(
    problems: readonly Problem[],
    entries: FailedEntry[] | undefined,
    partial: unknown,
    uncounted = problems.length,
  ) {
    super();
    this.problems = problems;
    this.entries = entries;
    this.partial = partial;
    this.uncounted = uncounted;
  }

  /** A copy with other messages: `problem` gives those of the value itself, and `entry` those of an item or a key. */
  reworded(problem: (each: Problem) => Problem, entry: (key: PathKey, failure: Failure) => Failure): Failure {
    const entries = this.entries?.map((each) => ({ ...each, failure: entry(each.key, each.failure) }));
    return new Failure(this.problems.map(problem), entries, this.partial, this.uncounted);
  }
}

/** An async rule is at work. The promise gives a value or a Failure, never another Pending. */
export class Pending extends Outcome {
  constructor(readonly promise: Promise<unknown>) {
    super();
  }

  /** Goes on with the value or the Failure. `next` may itself return a Pending. */
  map(next: (result: unknown) => unknown): Pending {
    return new Pending(
      this.promise.then((result) => {
        const following = next(result);
        return following instanceof Pending ? following.promise : following;
      }),
    );
  }
}

/** Its `params` are frozen, since every issue that it gives shares them. */
export function problemOf(code: string, message: string, params?: Params): Problem {
  return params ? { code, message, params: Object.freeze({ ...params }) } : { code, message };
}

const NO_PROBLEMS: readonly Problem[] = [];

/** The failure of an array or an object, so far for one entry. Here the JIT sees the class, and inlines `new`. */
export function failureAt(key: PathKey, failure: Failure, partial: unknown): Failure {
  return new Failure(NO_PROBLEMS, [{ key, failure }], partial, 0);
}

export function refusal(code: string, message: string, params?: Params): Failure {
  return new Failure([problemOf(code, message, params)], undefined, undefined);
}

/** Calls `next` with a check's value or Failure once it is there. */
export function whenSettled(result: unknown, next: (settled: unknown) => unknown): unknown {
  return result instanceof Pending ? result.map(next) : next(result);
}

/** Calls `next` with a check's value once it is there, and hands a Failure on. */
export function whenPassed(result: unknown, next: (value: unknown) => unknown): unknown {
  if (!(result instanceof Outcome)) return next(result);
  return result instanceof Pending ? result.map((settled) => whenPassed(settled, next)) : result;
}

export const NOT_PRESENT = refusal('not_present', 'is required');
export const NOT_AN_OBJECT = refusal('not_valid', 'must be an object');
export const NOT_A_BOOLEAN = refusal('not_valid', 'must be true or false');
export const UNKNOWN_KEY = refusal('unknown', 'is not allowed');
