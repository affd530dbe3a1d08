// A repeated attempt invokes its cases anew, so they get new steps with new ids. Where one does the same work as a step
// of an earlier attempt, and no `rollback` undid that work, it takes over that step's `idempotencyKey`.
import { hasOwnFetcher } from '../../plan/input-declarations';
import { inputPlanOf } from '../../plan/input-plan';
import type { Plan } from '../../plan/plan';
import { withKeys, type Data } from '../../support/records';
import { dataOf } from '../../use-case/context/context-state';
import type { Boundary } from '../state/boundary';
import type { Frame } from '../state/frame';
import type { Step } from '../state/step';
import { digestOf, type DigestOptions } from './digest';

/** A context with more is not compared, as that would be paid for at each invoke. */
const MAX_CONTEXT_OBJECTS = 500;

interface PastInvoke {
  readonly frame: Frame;
  readonly work: string;
  readonly boundary: Boundary;
  /** Its attempt has failed, and no repeat has taken its place yet. */
  isOffered: boolean;
}

/** The invokes that each step has made inside an attempt. */
const pastInvokes = new WeakMap<Step, PastInvoke[]>();

/** Inside an attempt: a digest of an invoke's own input, and of the values of the context that its plan reads. */
export function workOf(
  { state, boundary }: Step,
  plan: Plan,
  input: object | undefined,
  options?: DigestOptions,
): string | undefined {
  if (!boundary.isInAttempt) return undefined;
  const { read, inputs, lateKeys, writtenFirst } = inputPlanOf(plan);
  const declared = inputs.flatMap(({ declaration }) => declaration.keys);
  const keys = input ? [...read].filter((key) => !declared.includes(key)) : [...read, ...declared];
  const values = [...keys, ...lateKeys].filter((key) => !writtenFirst.has(key)).map((key) => state.read(key));
  if (input) return digestOf([takenFrom(input, plan), values], options);
  // A plain invoke may read any key through `this.context`. Where there is doubt, it gets a new key.
  const rest = withKeys(state.data(), (key) => !writtenFirst.has(key));
  return digestOf([values, rest], { ...options, maxObjects: MAX_CONTEXT_OBJECTS });
}

/** The input without the keys that the plan drops. An open schema, a fetcher and a form may take any key. */
export function takenFrom(input: object, plan: Plan): Data {
  const { inputs, declared, fieldNames, takesUndeclared, hasForm } = inputPlanOf(plan);
  const hasFetcher = inputs.some(({ declaration }) => hasOwnFetcher(declaration));
  const names = [...declared, ...[...fieldNames.values()].flat()];
  const isTaken = (key: string): boolean =>
    takesUndeclared.size > 0 || hasFetcher || hasForm || names.includes(key);
  return withKeys(dataOf(input as Data), isTaken);
}

/** Notes an invoked frame, and gives its steps the keys of the same invoke in a failed attempt, if there was one. */
export function noteInvoke(caller: Step, frame: Frame, work: string | undefined, boundary: Boundary): void {
  if (work === undefined) return;
  const past = pastInvokes.get(caller) ?? [];
  const same = past.find((each) => each.isOffered && each.frame.plan === frame.plan && each.work === work);
  pastInvokes.set(caller, past);
  const invoke = { frame, work, boundary, isOffered: false };
  if (!same) return void past.push(invoke);

  past[past.indexOf(same)] = invoke;
  for (const [index, step] of frame.steps.entries()) {
    const earlier = same.frame.steps[index];
    if (!step || !earlier) continue;
    if (earlier.restarts === 0) step.inheritedKey = earlier.workKey;
    pastInvokes.set(
      step,
      (pastInvokes.get(earlier) ?? []).map((each) => ({ ...each, isOffered: true })),
    );
  }
}

/** Call it once the steps of a failed attempt are rolled back. */
export function offerInvokesForRepeat(steps: readonly Step[], attempt: Boundary): void {
  for (const step of steps) {
    for (const invoke of pastInvokes.get(step) ?? []) invoke.isOffered ||= invoke.boundary.isWithin(attempt);
  }
}
