import { andThen, type MaybePromise } from '../schema/thenable';
import { callHook, defines, nameOf } from './hooks';
import { checkBeforePerform, hasChecksBeforePerform } from './late-checks';
import { withRetry } from './retry';
import type { Scope } from './scope';
import type { Step } from './step';
import { withTimeout } from './timeout';

/** A step's turn to perform: its checks against the context, then its hook, under its retry and timeout. */
export function performStep(step: Step, scope: Scope): MaybePromise<void> {
  if (step.skipped || !step.mayStart(scope)) return;
  const isRecorded = step.run.journal && (defines(step, 'perform') || hasChecksBeforePerform(step));
  return isRecorded
    ? step.run.record(nameOf(step, 'perform'), () => checkAndEnter(step, scope))
    : checkAndEnter(step, scope);
}

function checkAndEnter(step: Step, scope: Scope): MaybePromise<void> {
  step.hook = 'perform';
  if (!hasChecksBeforePerform(step)) return enter(step, scope);
  return checkBeforePerform(step, scope).then(() => (step.mayStart(scope) ? enter(step, scope) : undefined));
}

function enter(step: Step, scope: Scope): MaybePromise<void> {
  step.scope = scope;
  step.enteredAt = ++step.run.clock;
  if (!defines(step, 'perform')) {
    step.performed = true;
    return settle(step);
  }
  // On a transactional case, retry is around the transaction.
  const { retry, transactional } = step.definition.options;
  const performing =
    retry && !transactional
      ? withRetry(step, retry, scope, (inner) => attempt(step, inner))
      : attempt(step, scope);
  return andThen(performing, () => {
    step.scope = scope;
    settle(step);
  });
}

function attempt(step: Step, scope: Scope): MaybePromise<void> {
  const { timeoutMs } = step.definition.options;
  step.scope = scope;
  return timeoutMs === undefined
    ? callHook(step, 'perform')
    : withTimeout(step, timeoutMs, () => callHook(step, 'perform'));
}

function settle(step: Step): void {
  step.scope.checkStopped();
  const { bindings } = step.definition;
  if (bindings.length === 0 || !defines(step, 'rollback')) return;
  step.snapshot = new Map();
  for (const { key } of bindings) step.snapshot.set(key, step.state.read(key));
}
