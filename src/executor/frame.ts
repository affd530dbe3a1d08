import { DefinitionError } from '../schema/definition-error';
import type { MaybePromise } from '../schema/thenable';
import type { BaseUseCase } from '../use-case/base-use-case';
import { findShadowingFields, removeShadowingFields } from '../use-case/bound-fields';
import type { Dependent } from './aborts';
import type { OnceBody, Plan, PlannedStep } from './plan';
import type { Run } from './run';
import type { Scope } from './scope';
import type { Settings } from './settings';
import { Step } from './step';

/** The steps of one plan in one run: those of the root case, or of one invoked case. */
export interface Frame {
  readonly plan: Plan;
  /** By their place in the plan. There is none for a `once` case that the run already had. */
  readonly steps: (Step | undefined)[];
  /** The invoke that it belongs to. */
  readonly invoke: Dependent | undefined;
  /** What the ids of its steps start with. */
  readonly prefix: string;
  /** How many invokes it is inside. */
  readonly depth: number;
}

/** A `once` case in one run, and its outcome in each phase that has reached it. */
export interface OnceState {
  readonly frame: Frame;
  readonly body: OnceBody;
  setup?: OnceOutcome;
  perform?: OnceOutcome;
}

export interface OnceOutcome {
  readonly scope: Scope;
  passed: MaybePromise<boolean>;
}

export type FramePlace = Pick<Frame, 'invoke' | 'prefix' | 'depth'>;

export const ROOT_PLACE: FramePlace = { invoke: undefined, prefix: '', depth: 0 };

/** Builds a plan's cases, and lets them join the run. If one cannot be built, none joins. */
export function openFrame(run: Run, plan: Plan, { invoke, prefix, depth }: FramePlace): MaybePromise<Frame> {
  return buildFrom(0, run, {
    plan,
    steps: new Array<Step | undefined>(plan.steps.length),
    invoke,
    prefix,
    depth,
  });
}

function buildFrom(start: number, run: Run, frame: Frame): MaybePromise<Frame> {
  const { steps } = frame.plan;
  const builders = run.settings.buildersOf(frame.plan);
  for (let index = start; index < steps.length; index++) {
    if (isInRunAlready(run, steps[index]!)) continue;
    checkTransactionIsSet(run.settings, steps[index]!);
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

export function checkTransactionIsSet(settings: Settings, { definition }: PlannedStep): void {
  if (!definition.options.transactional || settings.transaction) return;
  throw new DefinitionError(
    `${definition.name} is transactional, but the executor has no transaction. Give it { transaction: (work) => ... }.`,
  );
}

function addStep(instance: BaseUseCase, index: number, run: Run, frame: Frame): void {
  const planned = frame.plan.steps[index]!;
  const { definition } = planned;
  definition.shadowingFields ??= findShadowingFields(instance, definition.bindings);
  if (definition.shadowingFields.length > 0) removeShadowingFields(instance, definition.shadowingFields);
  const step = (frame.steps[index] = new Step(run, frame, planned, instance));
  run.hooks |= definition.instances.attach(instance, step);
}

function join(run: Run, frame: Frame): Frame {
  if (frame.plan.once.size > 0) registerOnce(run, frame);
  // A first push would make room for seventeen.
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

/** The step of a node that a walk has reached. A walk never enters a `once` case that is missing here. */
export function stepIn(frame: Frame, planned: PlannedStep): Step {
  return frame.steps[planned.index]!;
}

/** The frames' steps in plan order, with invoked ones just before their caller. */
export function stepsOf(frames: readonly Frame[], into: Step[] = []): Step[] {
  for (const frame of frames) {
    for (const step of frame.steps) {
      if (step?.invoked) stepsOf(step.invoked, into);
      if (step) into.push(step);
    }
  }
  return into;
}
