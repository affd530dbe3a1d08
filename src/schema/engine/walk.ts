import { aBoolean, oneOf } from '../../support/check-options';
import { DefinitionError } from '../../support/definition-error';
import { limits } from './limits';
import type { Converters } from './memory';
import { failureAt, isFailure, Pending, whenSettled, type Failure, type PathKey } from './outcome';

/** What happens to a key that nothing declares. */
export type UnknownKeys = 'refuse' | 'strip' | 'keep';

/** How `coerce` and its kin read an input. */
export interface CoerceOptions {
  /** What happens to a key that nothing declares; `'refuse'` by default. */
  unknown?: UnknownKeys;
  /** `'absent'` reads `''` as not sent. The default is `'value'`, or `'absent'` with `form`. */
  blank?: 'absent' | 'value';
  /**
   * The input is all text, as a query string or a form is. Then a blank is absent, `on` is true, `'1'` is the member
   * 1, `ids[]` is `ids`, and an object whose keys are 0, 1, 2… is a list.
   */
  form?: boolean;
}

export const coerceOptions = {
  unknown: oneOf('refuse', 'strip', 'keep'),
  blank: oneOf('absent', 'value'),
  form: aBoolean,
};

export interface WalkOptions extends Omit<CoerceOptions, 'form'> {
  /** For the outermost object, where that differs from `unknown`. */
  unknownAtRoot?: UnknownKeys;
  /**
   * `'mild'` is for input whose reader did not ask for `form`: whatever passes without it keeps its value. A set
   * names the keys of the outermost object that come from a form, where the others come from JSON.
   */
  form?: boolean | 'mild' | ReadonlySet<string>;
}

/** The state of one pass over one input. */
export class Walk {
  /** For the outermost object. */
  declare readonly unknownAtRoot: UnknownKeys;
  /** For the objects inside it. */
  declare readonly unknown: UnknownKeys;
  declare readonly canWait: boolean;
  declare readonly blankIsAbsent: boolean;
  /** Whether the value at hand comes from a form. */
  declare readonly form: boolean | 'mild';
  /** Whether it does, or some of the outermost object's keys do. */
  declare readonly readsForm: boolean;
  declare private readonly options: WalkOptions | undefined;
  /** The walk that counts the issues, if this one reads a part of its input in another way. */
  declare private readonly main: Walk | undefined;
  declare private count: number;

  // The fields are only declared above: defining them first would make every check pay for it.
  constructor(options: WalkOptions | undefined, canWait: boolean, main?: Walk) {
    const form = options?.form ?? false;
    this.unknown = options?.unknown ?? 'refuse';
    this.unknownAtRoot = options?.unknownAtRoot ?? this.unknown;
    this.canWait = canWait;
    this.blankIsAbsent = options?.blank === undefined ? form === true : options.blank === 'absent';
    this.form = typeof form === 'object' ? false : form;
    this.readsForm = form !== false;
    this.options = options;
    this.main = main;
    this.count = 0;
  }

  /** How many issues were recorded so far. */
  get issues(): number {
    return (this.main ?? this).count;
  }

  set issues(count: number) {
    (this.main ?? this).count = count;
  }

  /** Whether a blank counts as absent where its rule refuses it. */
  get blankMayBeAbsent(): boolean {
    return this.form === 'mild' && this.options?.blank === undefined;
  }

  /** What happens to the unknown keys of an object at this depth. */
  unknownAt(depth: number): UnknownKeys {
    return depth === 0 ? this.unknownAtRoot : this.unknown;
  }

  /** The walk for a default, which does not come from the form around it. */
  forDefault(): Walk {
    return this.readsForm ? this.with({ form: false }) : this;
  }

  /** The walk for the value under a key. `depth` is that of the value, so 1 for a key of the outermost object. */
  forKey(key: string, depth: number): Walk {
    const form = this.options?.form;
    return depth === 1 && typeof form === 'object' && form.has(key) ? this.with({ form: true }) : this;
  }

  /** The same walk, for a part of the input that is read with other options. */
  with(changes: WalkOptions): Walk {
    return new Walk({ ...this.options, ...changes }, this.canWait, this.main ?? this);
  }

  /** A new pass with the same options, which can wait. */
  afresh(): Walk {
    return new Walk(this.options, true);
  }

  get stopped(): boolean {
    return this.issues > limits.issues;
  }

  isAbsent(value: unknown): boolean {
    return value === undefined || (value === '' && this.blankIsAbsent);
  }

  /** Adds the failure of one entry to that of its array or object, which is made on first need. */
  record(parent: Failure | undefined, partial: unknown, key: PathKey, failure: Failure): Failure {
    this.issues += failure.uncounted;
    if (!parent?.entries) return failureAt(key, failure, partial);
    parent.entries.push({ key, failure });
    return parent;
  }

  /** Holds the walk until an async rule gives its value or Failure. Rules run one at a time, in order. */
  wait(promise: Promise<unknown>): Pending {
    if (this.canWait) return new Pending(promise);
    promise.catch(() => undefined); // the DefinitionError is the one to report
    throw asyncInSyncCall();
  }
}

export function startWalk(options: WalkOptions | undefined, canWait: boolean): Walk {
  return new Walk(options, canWait);
}

export function asyncInSyncCall(): DefinitionError {
  return new DefinitionError('This schema has an async rule. Check it with coerceAsync or tryCoerceAsync.');
}

/**
 * Gives the coerced value, a Failure or a Pending. `depth` counts the arrays and objects around `value`. `givenBy`
 * is what its container recalls of it (see memory.ts): a check that hands the same value on hands that on too.
 */
export interface Check {
  (value: unknown, walk: Walk, depth: number, givenBy?: Converters): unknown;
  /** A quick test for usual values that the check would give back as they are. It refuses undefined. */
  readonly passesAsIs?: (value: unknown) => boolean;
  /** The check without that test, for a caller that has made it. */
  readonly otherwise?: Check;
  /**
   * Checks a run of usual items into `output`, from `start` on, and gives the index of the first that it leaves to
   * the check itself.
   */
  readonly takeItems?: (
    items: readonly unknown[],
    start: number,
    output: unknown[],
    walk: Walk,
    depth: number,
  ) => number;
}

/** The test has to be small enough to be inlined into an object's walk. */
export function withShortcut(passesAsIs: (value: unknown) => boolean, check: Check): Check {
  const quick: Check = (value, walk, depth) => (passesAsIs(value) ? value : check(value, walk, depth));
  return Object.assign(quick, { passesAsIs, otherwise: check });
}

/** Gives what `attempt` gives. If that is a Failure, its issues are not counted, and `otherwise` decides. */
export function orElse(
  walk: Walk,
  attempt: () => unknown,
  otherwise: (failure: Failure) => unknown,
): unknown {
  const { issues } = walk;
  return whenSettled(attempt(), (result) => {
    if (!isFailure(result)) return result;
    walk.issues = issues;
    return otherwise(result);
  });
}
