import { ruleOf } from '../attributes/dto/to-schema';
import { issuesOf } from '../schema/engine/issues';
import { Failure, NOT_PRESENT, Pending } from '../schema/engine/outcome';
import { checkOf } from '../schema/engine/rule';
import { startWalk, type Check } from '../schema/engine/walk';
import { lineageOf, type Class } from '../support/classes';
import { declaredAt } from '../support/definition-error';
import { writeOwn } from '../support/records';
import type { ErrorDetails } from '../use-case/context/context';
import type { Converters } from '../schema/engine/memory';
import { withoutQuotes } from '../schema/engine/quotes';
import { ANY_VALUE, declarationsOf } from '../use-case/decorators/case-registry';

/** One key of `@RequiredContext`. */
export interface Requirement {
  readonly key: string;
  readonly check: Check;
}

const isPresent: Check = (value) => (value === undefined || value === null ? NOT_PRESENT : true);

/** A key that a subclass requires again is replaced. */
export function requirementsOf(useCase: Class): Requirement[] {
  const schemas = new Map(lineageOf(useCase).flatMap((each) => declarationsOf(each).required));
  return [...schemas].map(([key, schema]) => ({
    key,
    check:
      schema === ANY_VALUE
        ? isPresent
        : declaredAt(`${useCase.name}: @RequiredContext's "${key}"`, () => checkOf(ruleOf(schema))),
  }));
}

/** A value of the context, with what is known of its origin. */
export interface ContextValue {
  readonly value: unknown;
  readonly givenBy: Converters | undefined;
  readonly isFromClient: boolean;
}

/** As an optional Compel schema does. A rule that has to wait, or throws for undefined, counts as refusing. */
export function passesAbsent({ check }: Requirement): boolean {
  try {
    return !(check(undefined, startWalk({ unknown: 'keep' }, false), 0) instanceof Failure);
  } catch {
    return false;
  }
}

/** The error to abort with, if the context falls short. `sent` is the client's input. */
export async function unmetRequirements(
  requirements: readonly Requirement[],
  read: (key: string) => ContextValue,
  sent: unknown,
): Promise<ErrorDetails | undefined> {
  let contextErrors: Record<string, string[]> | undefined;
  for (const requirement of requirements) {
    const { value, givenBy, isFromClient } = read(requirement.key);
    // The value may well be an entity, with more keys than the schema names. The schema's output is not used.
    const outcome = requirement.check(value, startWalk({ unknown: 'keep' }, true), 0, givenBy);
    const result = outcome instanceof Pending ? await outcome.promise : outcome;
    if (!(result instanceof Failure)) continue;
    const messages = issuesOf(isFromClient ? result : withoutQuotes(result, value, { sent })).map(
      ({ path, message }) => `${path.join('.')} ${message}`.trimStart(),
    );
    writeOwn((contextErrors ??= {}), requirement.key, messages);
  }
  return contextErrors && { message: 'invalid context', contextErrors };
}
