import type { OnceState } from '../executor/frame';
import type { Run } from '../executor/run';
import type { Step } from '../executor/step';

/** The fields of a step that outlast a piece of work. Its scope and `dependent` are set anew before each use. */
const OWN_FIELDS = [
  'hook',
  'enteredAt',
  'skipped',
  'performed',
  'abortedItself',
  'hasAbortedDependency',
  'confines',
  'confinements',
  'transactionRolledBack',
  'restarts',
  'invokeCount',
  'snapshot',
  'lateInput',
] as const satisfies (keyof Step)[];

/** As records name them. The last two are whether a `once` case passed in that phase. */
export const STEP_FIELDS = [...OWN_FIELDS, 'onceSetup', 'oncePerform'] as const;

export function stepsIn(run: Run): Step[] {
  return run.frames.flatMap(({ steps }) => steps.filter((step) => step !== undefined));
}

/** In the order of STEP_FIELDS. */
export function readStep(step: Step): unknown[] {
  const once = onceOf(step);
  const values: unknown[] = OWN_FIELDS.map((field) => step[field]);
  // The promise of a phase that is under way stays as it is across the work inside it, so it is never recorded.
  values.push(once?.setup?.passed, once?.perform?.passed);
  return values;
}

export function writeStep(step: Step, field: string, value: unknown): void {
  if (field !== 'onceSetup' && field !== 'oncePerform') return void Reflect.set(step, field, value);
  const outcome = value === undefined ? undefined : { scope: step.run.scope, passed: value === true };
  onceOf(step)![field === 'onceSetup' ? 'setup' : 'perform'] = outcome;
}

function onceOf(step: Step): OnceState | undefined {
  return step.run.once?.get(step.definition);
}
