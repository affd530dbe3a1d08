import { types } from 'node:util';
import { failureThrown } from '../../schema/engine/coercion-error';
import { recall } from '../../schema/engine/memory';
import { NOT_PRESENT, whenPassed } from '../../schema/engine/outcome';
import { quietResult } from '../../schema/engine/quotes';
import type { Field } from '../../schema/engine/shape';
import type { Check, Walk } from '../../schema/engine/walk';
import { aFunction, checkArgument } from '../../support/check-options';
import { isThenable } from '../../support/maybe-promise';
import { readOwn, type Data } from '../../support/records';
import { copyDefault } from './copy-default';

/** Decides where an attribute's value comes from, and what its absence means. */
export class Fetcher {
  /** @internal */
  constructor(
    /** @internal */
    readonly kind: 'required' | 'optional' | 'implicit' | 'own',
    /** @internal */
    readonly bind: (key: string, check: Check) => Pick<Field, 'check' | 'fetch'>,
    /**
     * The default, where it is a fixed value.
     * @internal
     */
    readonly fixedDefault?: unknown,
    /** @internal */
    readonly isAsync = false,
    /**
     * The user's function, which cannot take its own output.
     * @internal
     */
    readonly own?: object,
  ) {}

  /** Keeps other objects from matching this type by shape. */
  declare private readonly fetcher: never;
}

/** An absent value is `not_present`. */
export const required: Fetcher = new Fetcher('required', (_, check) => ({ check, fetch: () => NOT_PRESENT }));

/** An absent value is left out of the result. */
export const optional: Fetcher = new Fetcher('optional', (_, check) => ({ check, fetch: () => undefined }));

/**
 * An absent value is this default, which passes through the coercer and is never shared between results.
 *
 * @example
 * const now = implicit(() => new Date());
 */
export function implicit(value: unknown): Fetcher {
  const isFixed = typeof value !== 'function';
  const make = isFixed ? () => copyDefault(value) : (value as () => unknown);
  const bind: Fetcher['bind'] = (_, check) => ({ check, fetch: fetchWith(() => make(), check) });
  return new Fetcher('implicit', bind, isFixed ? value : undefined, types.isAsyncFunction(value));
}

/**
 * A fetcher of your own. What it returns goes to the coercer; undefined leaves the attribute out.
 *
 * @example
 * const orNickname = fetcher((input, key) => input[key] ?? input.nickname);
 */
export function fetcher(fetch: (input: Readonly<Record<string, unknown>>, key: string) => unknown): Fetcher {
  checkArgument('The argument of fetcher()', fetch, aFunction);
  const bind: Fetcher['bind'] = (key, check) => {
    const fetchAnew = fetchWith((input) => fetch(input, key), check, key);
    return {
      check: undefined,
      fetch(input, walk, depth) {
        const givenBy = recall(input, key);
        const value = givenBy?.includes(fetch) ? readOwn(input, key) : undefined;
        return value === undefined ? fetchAnew(input, walk, depth) : check(value, walk, depth, givenBy);
      },
    };
  };
  return new Fetcher('own', bind, undefined, types.isAsyncFunction(fetch), fetch);
}

/**
 * Checks what `find` gives. Without a `key`, that is a default. No message quotes it, unless it is the value that
 * was sent under the key.
 */
function fetchWith(find: (input: Data) => unknown, check: Check, key?: string): Field['fetch'] {
  const checkFound = (value: unknown, input: Data, walk: Walk, depth: number): unknown => {
    if (value === undefined) return undefined;
    const isAsSent = key !== undefined && Object.is(value, readOwn(input, key));
    if (isAsSent) return check(value, walk, depth, recall(input, key));
    return quietResult(
      check(value, key === undefined ? walk.forDefault() : walk, depth),
      value,
      key && input,
    );
  };
  return (input, walk, depth) => {
    let value: unknown;
    try {
      value = find(input);
    } catch (error) {
      return failureThrown(error);
    }
    if (!isThenable(value)) return checkFound(value, input, walk, depth);
    const found = Promise.resolve(value).then(undefined, failureThrown);
    return whenPassed(walk.wait(found), (late) => checkFound(late, input, walk, depth));
  };
}
