import { isDeepStrictEqual } from 'node:util';
import { firstInputFrom, type FirstInput } from './first-input';
import { rememberWhole, wasGivenBy } from './memory';
import { Outcome, Pending } from './outcome';
import type { Check } from './walk';

export interface ConvertOptions {
  /** An object that it gave counts as its output only until something inside it is written. */
  readonly watchesContents: boolean;
}

/** Makes a check leave its own output as it is. `by` holds the one object that stands for its rule. */
export function convertOnce(by: readonly [object], { watchesContents }: ConvertOptions, check: Check): Check {
  const note = (result: unknown, input: unknown, firstInput: FirstInput | undefined): unknown => {
    if (typeof result !== 'object' || result === null) return result;
    if (result instanceof Pending) return noteLater(result, input, firstInput);
    if (result instanceof Outcome) return result;
    if (result !== input) rememberWhole(result, { by, watchesContents, firstInput });
    // An object that comes back as it was given has only been judged, and can be judged again.
    else if (firstInput && !isDeepStrictEqual(result, firstInput.input))
      rememberWhole(result, { by, watchesContents: true, firstInput });
    return result;
  };
  const noteLater = (pending: Pending, input: unknown, firstInput: FirstInput | undefined): Pending =>
    pending.map((late) => note(late, input, firstInput));
  return (value, walk, depth, givenBy) => {
    // A container knows nothing of writes inside the object that it holds.
    const recalled = watchesContents && typeof value === 'object' && value !== null ? undefined : givenBy;
    if (wasGivenBy(by[0], value, recalled)) return value;
    const firstInput = firstInputFrom(value, walk, depth); // before the check, which may change its argument
    return note(check(value, walk, depth), value, firstInput);
  };
}
