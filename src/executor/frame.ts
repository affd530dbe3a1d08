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
export function openFrame(run: Run, plan: Plan, place: FramePlace): MaybePromise<Frame> {
  return buildFrom(0, new Array<BaseUseCase>(plan.steps.length), run, plan, place);
}

function buildFrom(
  start: number,
  instances: BaseUseCase[],
  run: Run,
  plan: Plan,
  place: FramePlace,
): MaybePromise<Frame> {
  const builders = run.settings.buildersOf(plan);
  for (let index = start; index < instances.length; index++) {
    const planned = plan.steps[index]!;
    if (isInRunAlready(run, planned)) continue;
    checkTransactionIsSet(run.settings, planned);
    const { build, waits } = builders[index]!;
    const built = build(run.options.scope);
    if (waits) return buildAfter(built, index, instances, run, plan, place);
    instances[index] = uncoverBoundFields(built as BaseUseCase, planned); // no promise, as it does not wait
  }
  return join(run, plan, place, instances);
}

async function buildAfter(
  building: MaybePromise<BaseUseCase>,
  ...[index, instances, run, plan, place]: Parameters<typeof buildFrom>
): Promise<Frame> {
  instances[index] = uncoverBoundFields(await building, plan.steps[index]!);
  return buildFrom(index + 1, instances, run, plan, place);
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

function uncoverBoundFields(instance: BaseUseCase, { definition }: PlannedStep): BaseUseCase {
  definition.shadowingFields ??= findShadowingFields(instance, definition.bindings);
  if (definition.shadowingFields.length > 0) removeShadowingFields(instance, definition.shadowingFields);
  return instance;
}

function join(run: Run, plan: Plan, { invoke, prefix, depth }: FramePlace, instances: BaseUseCase[]): Frame {
  const steps = new Array<Step | undefined>(instances.length);
  const frame: Frame = { plan, steps, invoke, prefix, depth };
  // From the root down, so that each step's dependent is there.
  for (let index = steps.length - 1; index >= 0; index--) {
    const planned = plan.steps[index]!;
    // Asked again: a parallel branch may have brought the case in while this one was being built.
    if (isInRunAlready(run, planned)) continue;
    const step = (steps[index] = new Step(run, frame, planned, instances[index]!));
    step.dependent = dependentIn(frame, planned.dependent);
    run.hooks |= planned.definition.instances.attach(step.instance, step);
  }
  if (plan.once.size > 0) {
    const once = (run.once ??= new Map());
    for (const [definition, body] of plan.once)
      if (!once.has(definition)) once.set(definition, { frame, body });
  }
  // A first push would make room for seventeen.
  if (run.frames.length === 0) run.frames = [frame];
  else run.frames.push(frame);
  return frame;
}

export function dependentIn(frame: Frame, planned: PlannedStep | undefined): Dependent | undefined {
  return planned ? frame.steps[planned.index] : frame.invoke;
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
