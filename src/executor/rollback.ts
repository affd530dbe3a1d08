import { andThen, type MaybePromise } from '../schema/thenable';
import { callIfDefined } from './hooks';
import { inOrder } from './in-order';
import type { Run } from './run';
import type { Scope } from './scope';
import type { Step } from './step';

/** The steps that have something to roll back and were entered inside `scope`, the latest first. */
export function enteredWithin(run: Run, scope: Scope): Step[] {
  return run.frames
    .flatMap((frame) => frame.steps)
    .filter(
      (step): step is Step =>
        step !== undefined && step.enteredAt > 0 && !step.skipped && step.scope.isWithin(scope),
    )
    .sort((a, b) => b.enteredAt - a.enteredAt);
}

export function rollBack(steps: readonly Step[]): MaybePromise<void> {
  return inOrder(steps, (step) => {
    step.frozen = step.snapshot;
    return andThen(callIfDefined(step, 'rollback'), () => {
      step.frozen = undefined;
      step.enteredAt = 0;
    });
  });
}
