import { findShadowingFields, removeShadowingFields } from '../../plan/bound-fields';
import type { Plan, PlannedStep } from '../../plan/plan';
import { DefinitionError } from '../../support/definition-error';
import type { MaybePromise } from '../../support/maybe-promise';
import type { BaseUseCase } from '../../use-case/base/base-use-case';
import type { Frame } from '../state/frame';
import type { Run } from '../state/run';
import type { Settings } from '../state/settings';
import { Step } from '../state/step';

/** Where a frame stands in its run. Without `provenance`, its steps are on the run's own context. */
export type FramePlace = Pick<Frame, 'invocation' | 'prefix' | 'depth'> &
  Partial<Pick<Frame, 'provenance' | 'hasOwnInput'>>;

export const ROOT_PLACE: FramePlace = { invocation: undefined, prefix: '', depth: 0 };

/** Builds a plan's cases, and lets them join the run. If one cannot be built, none joins. */
export function openFrame(run: Run, plan: Plan, place: FramePlace): MaybePromise<Frame> {
  const { invocation, provenance = run.provenance, hasOwnInput = false, prefix, depth } = place;
  const steps = new Array<Step | undefined>(plan.steps.length);
  return buildFrom(0, run, { plan, steps, invocation, provenance, hasOwnInput, prefix, depth });
}

function buildFrom(start: number, run: Run, frame: Frame): MaybePromise<Frame> {
  const { steps } = frame.plan;
  const builders = run.settings.buildersOf(frame.plan);
  checkTransactionIsSet(run.settings, frame.plan);
  for (let index = start; index < steps.length; index++) {
    if (isInRunAlready(run, steps[index]!)) continue;
    const { build, waits } = builders[index]!;
    if (waits) return buildAfter(build(run.options.scope), index, run, frame);
    addStep(build(run.options.scope) as BaseUseCase, index, run, frame); // no promise, as it does not wait
  }
  return join(run, frame);
}

async function buildAfter(
  building: MaybePromise<BaseUseCase>,
  index: number,
  run: Run,
  frame: Frame,
): Promise<Frame> {
  addStep(await building, index, run, frame);
  return buildFrom(index + 1, run, frame);
}

function isInRunAlready(run: Run, { onceOwner }: PlannedStep): boolean {
  return onceOwner !== undefined && run.once?.has(onceOwner) === true;
}

export function checkTransactionIsSet(settings: Settings, { transactional }: Plan): void {
  if (!transactional || settings.transaction) return;
  throw new DefinitionError(
    `${transactional.name} is transactional, but the executor has no transaction. Give it { transaction: (work) => ... }.`,
  );
}

function addStep(instance: BaseUseCase, index: number, run: Run, frame: Frame): void {
  const planned = frame.plan.steps[index]!;
  const { definition } = planned;
  definition.shadowingFields ??= findShadowingFields(instance, definition.bindings);
  if (definition.shadowingFields.length > 0) removeShadowingFields(instance, definition.shadowingFields);
  const step = (frame.steps[index] = new Step(run, frame, planned, instance));
  const hasOtherHooks = definition.instances.attach(instance, step);
  run.hasOtherHooks ||= hasOtherHooks;
}

function join(run: Run, frame: Frame): Frame {
  if (frame.plan.once.size > 0) registerOnce(run, frame);
  // V8 grows an empty array to 17 slots on its first push, and most runs have one frame.
  if (run.frames.length === 0) run.frames = [frame];
  else run.frames.push(frame);
  return frame;
}

function registerOnce(run: Run, frame: Frame): void {
  // Asked again: a parallel branch may have brought a case in while these were being built.
  for (const planned of frame.plan.steps)
    if (isInRunAlready(run, planned)) frame.steps[planned.index] = undefined;
  const once = (run.once ??= new Map());
  for (const [definition, body] of frame.plan.once)
    if (!once.has(definition)) once.set(definition, { frame, body });
}
