import type { Plan } from '../../plan/plan';
import { anObject, checkOptions, type Expectation } from '../../support/check-options';
import type { MaybePromise } from '../../support/maybe-promise';
import type { RunOptions } from '../../use-case/base/run-options';
import type { Context } from '../../use-case/context/context';
import { checkInput } from '../input/check-input';
import type { FormKeys } from '../input/input-check';
import { runPerformsOnly } from './performs-only';
import { resultOf } from './result';
import type { Frame } from '../state/frame';
import { throughMiddleware } from '../state/middleware';
import type { Journal } from '../state/journal';
import { Run } from '../state/run';
import type { Settings } from '../state/settings';
import { invoke } from './invoke';
import { runLifecycle } from './lifecycle';
import { openFrame, ROOT_PLACE } from './open-frame';

const aSignal: Expectation = {
  accepts: (value) => anObject.accepts(value) && 'aborted' in (value as object),
  words: 'an AbortSignal',
};
const runOptions = { context: anObject, scope: anObject, signal: aSignal };
const NO_OPTIONS: RunOptions = {};

export function createRun(settings: Settings, useCase: unknown, options = NO_OPTIONS): Run {
  if (options !== NO_OPTIONS) checkOptions('A run', options, runOptions);
  return new Run(settings, settings.planOf(useCase), options, undefined, invoke);
}

export function createDurableRun(settings: Settings, plan: Plan, signal: AbortSignal, journal: Journal): Run {
  return new Run(settings, plan, { signal }, journal, invoke);
}

/** One run from its input to its result, inside the executor's middleware. */
export function startRun(run: Run, input: unknown, form?: FormKeys): Promise<Context> {
  const { aroundRun } = run.settings;
  if (aroundRun.length === 0) return checkAndRun(run, input, form);
  const call = { useCase: run.plan.root.definition.useCase, context: run.state.context };
  const leftOut = (): Context => {
    run.abort();
    return call.context;
  };
  return throughMiddleware(aroundRun, call, () => checkAndRun(run, input, form), leftOut);
}

function checkAndRun(run: Run, input: unknown, form?: FormKeys): Promise<Context> {
  let opening: MaybePromise<Frame | undefined>;
  try {
    const checking = run.boundary.checkStopped()
      ? undefined
      : run.record('input', () => checkInput(run, input, form));
    opening = checking ? checking.then(() => open(run)) : open(run);
  } catch (error) {
    opening = Promise.reject(error);
  }
  if (!(opening instanceof Promise)) return runFrom(run, opening);
  // From a custom rule or a constructor, before any hook.
  const failed = (error: unknown): undefined => void run.boundary.fail(error);
  return opening.catch(failed).then((frame) => runFrom(run, frame));
}

function open(run: Run): MaybePromise<Frame | undefined> {
  return run.boundary.checkStopped() || run.aborted ? undefined : openFrame(run, run.plan, ROOT_PLACE);
}

function runFrom(run: Run, frame: Frame | undefined): Promise<Context> {
  const quickly = frame && runPerformsOnly(run, frame);
  return quickly ?? runLifecycle(run, frame ? [frame] : []).then(() => resultOf(run));
}
