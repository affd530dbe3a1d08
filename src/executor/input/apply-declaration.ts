import { hasOwnFetcher, type InputDeclaration } from '../../plan/input-declarations';
import { withinLimit, type Issue } from '../../schema/engine/issues';
import { checkField } from '../../schema/engine/object-walk';
import { Failure, Pending } from '../../schema/engine/outcome';
import { withoutQuotes } from '../../schema/engine/quotes';
import { copyKeys, type Provenance } from '../state/provenance';
import type { Walk } from '../../schema/engine/walk';
import { andThen, type MaybePromise } from '../../support/maybe-promise';
import type { Data } from '../../support/records';
import type { ErrorDetails } from '../../use-case/context/context';

/** Gives the declaration's output, or a Failure whose paths start at `source` and which quotes only what the client sent. */
export function applyDeclaration(
  declaration: InputDeclaration,
  source: Data,
  walk: Walk,
  provenance: Provenance,
): MaybePromise<unknown> {
  return andThen(outcomeOf(declaration, source, walk), (result) => {
    if (!(result instanceof Failure)) return result;
    const unsent = Object.keys(source).filter((key) => !provenance.isFromClient(key, source[key]));
    if (unsent.length === 0) return result;
    // A fetcher of the user's may have taken its value from any key.
    const keys = new Set(hasOwnFetcher(declaration) ? declaration.keys : unsent);
    return withoutQuotes(result, copyKeys(source, unsent), { keys, sent: provenance.clientData });
  });
}

function outcomeOf(declaration: InputDeclaration, source: Data, walk: Walk): MaybePromise<unknown> {
  if (declaration.kind !== 'attribute') {
    const result = declaration.check(source, walk, 0);
    return result instanceof Pending ? result.promise : result;
  }
  const result = checkField(declaration.field, source, walk, 1);
  const atKey = (settled: unknown): unknown =>
    settled instanceof Failure ? walk.record(undefined, undefined, declaration.keys[0], settled) : settled;
  return result instanceof Pending ? andThen(result.promise, atKey) : atKey(result);
}

/** The error for bad input. Two declarations of one key may have found the same, which is said once. */
export function invalidInput(found: readonly Issue[]): ErrorDetails {
  const issues = [...new Map(found.map((issue) => [JSON.stringify(issue), issue])).values()];
  return {
    status: 'bad_request',
    message: 'invalid input',
    issues: withinLimit(issues),
  };
}
