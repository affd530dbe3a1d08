import type { ValidationError } from 'class-validator';
import type { Class } from '../../schema/classes';
import type { Issue } from '../../schema/issues';
import { limits } from '../../schema/limits';
import type { Walk } from '../../schema/walk';
import { attributesOf } from '../declarations';
import { constraintsOf, issuesOfErrors } from './constraints';
import { validatorStorage, type Constraint } from './validator-storage';

/** The part of class-validator's ValidationExecutor that is used here. */
interface Executor {
  awaitingPromises: Promise<unknown>[];
  metadataStorage: object;
  execute(object: object, schema: string | undefined, errors: ValidationError[]): void;
  customValidations(object: object, value: unknown, rules: Constraint[], error: ValidationError): void;
  createValidationError(...args: unknown[]): [code: string, message: string];
  stripEmptyErrors(errors: ValidationError[]): ValidationError[];
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- as in validator-storage.ts
const { ValidationExecutor } = require('class-validator/cjs/validation/ValidationExecutor') as {
  ValidationExecutor: new () => Executor;
};

/** Picks, from the rules of an object's class, those that are to run on it. */
export type Narrow = (object: object, constraints: Constraint[]) => Constraint[];

const known = new WeakMap<Class, Constraint[]>();

function constraintsOn({ constructor }: object): Constraint[] {
  if (typeof constructor !== 'function') return [];
  const target = constructor as Class;
  if (!known.has(target)) known.set(target, constraintsOf(target));
  return known.get(target)!;
}

/**
 * `validate` always gives a promise, and `validateSync` passes a value whose rule is async. Their executor
 * tells whether there is anything to wait for.
 */
class Run extends ValidationExecutor {
  private found = 0;
  private current: Constraint[] = [];
  /** The store as the executor reads it: it asks for the rules first thing in `execute`. */
  override metadataStorage = {
    hasValidationMetaData: true,
    getTargetValidationMetadatas: () => this.current,
    groupByPropertyName: (rules: Constraint[]) => validatorStorage().groupByPropertyName(rules),
    getTargetValidatorConstraints: (rule: Class) => validatorStorage().getTargetValidatorConstraints(rule),
  };

  constructor(private readonly narrow: Narrow) {
    super();
  }

  override execute(object: object, schema: string | undefined, errors: ValidationError[]): void {
    if (this.found > limits.issues) return;
    this.current = this.narrow(object, constraintsOn(object));
    // An object with no rules of either kind goes on, to be refused as an unknown value.
    const isCovered = this.current.length === 0 && attributesOf(object.constructor as Class).length > 0;
    if (!isCovered) super.execute(object, schema, errors);
  }

  override customValidations(
    object: object,
    value: unknown,
    rules: Constraint[],
    error: ValidationError,
  ): void {
    try {
      super.customValidations(object, value, rules, error);
    } catch (thrown) {
      // validator.js throws this for text with half a surrogate pair.
      if ((thrown as Error | undefined)?.name !== 'URIError') throw thrown;
      error.constraints = { ...error.constraints, not_valid: 'must be well-formed text' };
    }
  }

  override createValidationError(...args: unknown[]): [string, string] {
    this.found++;
    return super.createValidationError(...args);
  }
}

/** Runs class-validator's rules on an object, and gives what `next` makes of the issues, or a Pending. */
export function runConstraints(
  object: object,
  narrow: Narrow,
  walk: Walk,
  next: (issues: Issue[]) => unknown,
): unknown {
  const run = new Run(narrow);
  const errors: ValidationError[] = [];
  try {
    run.execute(object, undefined, errors);
  } catch (error) {
    void Promise.allSettled(run.awaitingPromises); // the error at hand is the one to report
    throw error;
  }
  const finish = (): unknown => next(issuesOfErrors(run.stripEmptyErrors(errors)));
  if (run.awaitingPromises.length === 0) return finish();
  return walk.wait(Promise.all(run.awaitingPromises)).map(finish);
}
