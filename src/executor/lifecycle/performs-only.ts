// A speed trick: most runs have no `setup`, and nothing to call after their performs. They skip those phases, and
// need only one promise. Every other run goes through `runLifecycle`.
import type { MaybePromise } from '../../support/maybe-promise';
import type { Context } from '../../use-case/context/context';
import { hasRootRequirements } from '../input/late-checks';
import type { Frame } from '../state/frame';
import type { Run } from '../state/run';
import { cleanUp } from './lifecycle';
import { perform } from './phases';
import { resultOf } from './result';

/** Gives undefined for a run that needs the whole lifecycle. */
export function runPerformsOnly(run: Run, frame: Frame): Promise<Context> | undefined {
  if (run.once || hasRootRequirements(frame)) return undefined;
  if (run.hasOtherHooks && frame.steps.some((step) => step?.defines('setup'))) return undefined;
  return perform(frame.plan.nodes, run, frame, run.boundary, conclude);
}

function conclude(run: Run, frame: Frame): MaybePromise<Context> {
  // An invoked case may have brought further hooks.
  if (run.hasOtherHooks) return cleanUpAndConclude(run, frame);
  run.performsAreOver = true;
  return resultOf(run);
}

async function cleanUpAndConclude(run: Run, frame: Frame): Promise<Context> {
  await cleanUp(run, [frame]);
  return resultOf(run);
}
