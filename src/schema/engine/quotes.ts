import { types } from 'node:util';
import { isRecord } from '../../support/records';
import { Failure, Outcome, Pending, type PathKey, type Problem } from './outcome';

/** Of a longer text, a message may show only the start. */
const START_LENGTH = 6;
/** A value with more parts than this is not searched: every foreign message about it counts as a quote. */
const MAX_PARTS = 1_000;
const HIDDEN_KEY = '…';

interface Sources {
  /** Only the issues under these keys of the value change, and those about the value as a whole. */
  readonly keys?: ReadonlySet<PathKey>;
  /** The client's input. A key of a hash stays in a path if it occurs there. */
  readonly sent?: unknown;
}

/** The same failure for a value that the client did not send: no message quotes it, and no path has a key of a hash in it. */
export function withoutQuotes(failure: Failure, value: unknown, { keys, sent }: Sources = {}): Failure {
  let sentTexts: ReadonlySet<string> | undefined;
  const finders = new Map<unknown, (message: string) => boolean>();
  const quotes = (message: string, secret: unknown): boolean => {
    if (!finders.has(secret)) finders.set(secret, quoteFinder(secret));
    return finders.get(secret)!(message);
  };
  const discreet = (problem: Problem, hiddenKeys: readonly PathKey[], isPartlySent: boolean): Problem => {
    const { code, message, params, unquoted, foreign } = problem;
    if (unquoted !== undefined) return { code, message: unquoted, params };
    // Inside `json()` or a list with a separator, a rule sees only a piece of a text.
    const secrets = foreign ? [value, hiddenKeys, isPartlySent ? undefined : foreign.value] : [];
    const isQuote = secrets.some((secret) => quotes(message, secret));
    return isQuote ? { code, message: 'is not valid', params } : problem;
  };
  const rewrite = (each: Failure, hiddenKeys: readonly PathKey[], only?: ReadonlySet<PathKey>): Failure => {
    const problems = each.problems.map((problem) => discreet(problem, hiddenKeys, only !== undefined));
    const entries = each.entries?.map((entry) => {
      if (only && !only.has(entry.key)) return entry;
      // The caller has named the keys in `only`, so they are no secret.
      const isHidden = entry.isData && !only && !(sentTexts ??= textsIn(sent)).has(String(entry.key));
      if (isHidden) return { key: HIDDEN_KEY, failure: rewrite(entry.failure, [...hiddenKeys, entry.key]) };
      return { ...entry, failure: rewrite(entry.failure, hiddenKeys) };
    });
    return new Failure(problems, entries, each.partial, each.uncounted);
  };
  return rewrite(failure, [], keys);
}

/** `withoutQuotes` for whatever a check gave for `value`, such as a default. */
export function quietResult(result: unknown, value: unknown, sent?: unknown): unknown {
  if (typeof result !== 'object' || !(result instanceof Outcome)) return result;
  return result instanceof Failure
    ? withoutQuotes(result, value, { sent })
    : quietLater(result as Pending, value, sent);
}

function quietLater(pending: Pending, value: unknown, sent: unknown): Pending {
  return pending.map((late) => quietResult(late, value, sent));
}

/** Each key, text and number in an input, at any depth. */
function textsIn(input: unknown): Set<string> {
  const texts = new Set<string>();
  const parts = new Set([input]);
  for (const part of parts) {
    if (typeof part === 'string' || typeof part === 'number')
      texts.add(String(part)).add(String(part).trim());
    else if (Array.isArray(part)) for (const item of part) parts.add(item);
    else if (isRecord(part)) for (const [key, inner] of Object.entries(part)) parts.add(key).add(inner);
  }
  return texts;
}

/** Another library does not say what its messages hold, so they are searched for each text and number in the value. */
function quoteFinder(value: unknown): (message: string) => boolean {
  const parts = new Set([value]);
  const starts = new Set<string>();
  for (const part of parts) {
    if (parts.size > MAX_PARTS) return () => true;
    if (types.isDate(part)) starts.add(String(part.getUTCFullYear())).add(String(part.getFullYear()));
    else if (typeof part === 'object' && part !== null)
      for (const inner of Object.values(part)) parts.add(inner);
    else if (
      typeof part === 'string' ||
      typeof part === 'number' ||
      typeof part === 'bigint' ||
      typeof part === 'boolean'
    ) {
      const start = String(part).trim().slice(0, START_LENGTH).toLowerCase();
      if (start !== '') starts.add(start).add(JSON.stringify(start).slice(1, -1));
    }
  }
  return (message) => {
    const text = message.toLowerCase();
    return [...starts].some((start) =>
      start.length < START_LENGTH ? hasWord(text, start) : text.includes(start),
    );
  };
}

function hasWord(text: string, word: string): boolean {
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
    if (!/[a-z]/.test(text.charAt(at - 1) + text.charAt(at + word.length))) return true;
  }
  return false;
}
