import { andThen, type MaybePromise } from '../schema/thenable';
import { stepsOf, type Frame } from './frame';
import { callIfDefined } from './hooks';
import { inOrder } from './in-order';
import { checkRootRequirements } from './late-checks';
import { enteredWithin, rollBack } from './rollback';
import type { Run } from './run';
import type { Scope } from './scope';
import type { Step } from './step';
import { perform, setUp } from './walk-plan';

/** Every `setup`, every `perform`, then `rollback` or `afterCommit`, then every `final`. Gives what `conclude` does. */
export async function runLifecycle<Result>(
  run: Run,
  frames: readonly Frame[],
  conclude: (run: Run) => Result,
): Promise<Result> {
  const working = setUpAndPerform(run, frames, run.scope, () => run.aborted);
  if (working) await working;
  run.settled = true;

  // Most runs have one frame, whose steps are in order as they are.
  const steps = run.frames.length === 1 && !run.outer ? (frames[0]!.steps as Step[]) : stepsOf(frames);
  const ending = run.aborted
    ? rollBack(enteredWithin(run, run.scope))
    : inOrder(steps, (step) =>
        step.performed && run.hasCompleted ? callIfDefined(step, 'afterCommit') : undefined,
      );
  if (ending) await ending;

  const finishing = inOrder(steps, (step) => callIfDefined(step, 'final'));
  if (finishing) await finishing;
  return conclude(run);
}

/** The part of the lifecycle that invoked cases go through at once. */
export function setUpAndPerform(
  run: Run,
  frames: readonly Frame[],
  scope: Scope,
  isAborted: () => boolean,
): MaybePromise<void> {
  const settingUp = inOrder(frames, (frame) => setUp(frame.plan.nodes, run, frame, scope));
  return andThen(settingUp, () => {
    if (scope.checkStopped() || isAborted()) return;
    forgetSetups(frames);
    return inOrder(frames, (frame) =>
      andThen(checkRootRequirements(frame), () => perform(frame.plan.nodes, run, frame, scope)),
    );
  });
}

/** Once every setup has passed, a step has something to roll back only if it enters `perform`. */
function forgetSetups(frames: readonly Frame[]): void {
  for (const frame of frames) {
    for (const step of frame.steps) if (step?.hook === 'setup') step.enteredAt = 0;
  }
}
