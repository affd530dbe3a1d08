import { readOwn } from '../../support/records';
import { failureOf, type Issue } from './issues';
import { Failure, UNKNOWN_KEY, type FailedEntry, type PathKey } from './outcome';
import type { Walk } from './walk';

type IsData = (key: PathKey) => boolean;

/**
 * The Failure for the issues that another library found in `value`. They count towards the walk's limit. `isData`
 * tells the keys of a hash from the names that the schema declares.
 */
export function reportedFailure(
  issues: readonly Issue[],
  value: unknown,
  walk: Walk,
  isData?: IsData,
): Failure {
  // Those of the value itself are counted when its array or object records them.
  for (const { path } of issues) if (path.length > 0) walk.issues++;
  return fittedTo(value, failureOf(issues, value), isData);
}

/** Gives each array of the error tree the length of the one that was checked. */
function fittedTo(value: unknown, failure: Failure, isData: IsData | undefined): Failure {
  if (!failure.entries || typeof value !== 'object' || value === null) return failure;
  const entries = failure.entries.map(({ key, failure: inner }) => ({
    key,
    failure: fittedTo(readOwn(value, String(key)), inner, isData),
    isData: isData && !Array.isArray(value) && Object.hasOwn(value, key) && isData(key),
  }));
  const isList = Array.isArray(failure.partial) && Array.isArray(value);
  return new Failure(failure.problems, entries, isList ? new Array(value.length) : failure.partial);
}

/** What two checks found in one value, with the unknown keys last. */
export function mergeFailures(first: Failure, second: Failure): Failure {
  const byKey = new Map(first.entries?.map((entry) => [entry.key, entry]));
  for (const entry of second.entries ?? []) {
    const earlier = byKey.get(entry.key);
    byKey.set(
      entry.key,
      earlier ? { ...earlier, failure: mergeFailures(earlier.failure, entry.failure) } : entry,
    );
  }
  const rank = ({ failure }: FailedEntry): number => Number(failure === UNKNOWN_KEY);
  const entries = [...byKey.values()].sort((a, b) => rank(a) - rank(b));
  return new Failure([...first.problems, ...second.problems], entries, first.partial ?? second.partial);
}
