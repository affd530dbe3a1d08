import {
  childrenOf,
  type ParallelNode,
  type PlannedStep,
  type PlanNode,
  type WhenNode,
} from '../../plan/plan';
import { inOrder, isThenable, type MaybePromise } from '../../support/maybe-promise';
import { checkBeforeSetup, hasChecksBeforeSetup } from '../input/late-checks';
import { isCutOff } from '../state/aborts';
import { Boundary } from '../state/boundary';
import { stepIn, type Frame } from '../state/frame';
import type { Run } from '../state/run';
import { nameOf, type Step } from '../state/step';
import { callHook, returned, threw } from './call-hook';
import { reachOnce } from './once';
import { enter, isWrapped, performWrapped, leave } from './perform-step';
import { performInTransaction } from './transaction';

// Neither phase throws or rejects. Each step asks whether it may start, so an abort needs no unwinding.

/** Every `setup` in plan order. Groups make no difference yet. */
export function setUp(
  nodes: readonly PlanNode[],
  run: Run,
  frame: Frame,
  boundary: Boundary,
): MaybePromise<void> {
  return inOrder(nodes, (node) => {
    if (node.kind === 'step') return setUpStep(stepIn(frame, node), boundary);
    if (node.kind === 'once') {
      return reachOnce(node, { run, frame, boundary, phase: 'setup' }, (body, home) =>
        setUp(body, run, home, boundary),
      );
    }
    // On a fresh stack, as groups may nest as deep as the plan is long.
    return Promise.resolve().then(() => setUp(childrenOf(node), run, frame, boundary));
  });
}

function setUpStep(step: Step, boundary: Boundary): MaybePromise<void> {
  if (!step.mayStart(boundary)) return;
  step.hook = 'setup';
  step.boundary = boundary;
  step.enteredAt = ++step.run.clock;
  if (!step.defines('setup')) return;
  return step.run.record(nameOf(step, 'setup'), () =>
    hasChecksBeforeSetup(step)
      ? checkBeforeSetup(step).then(() => callHook(step, 'setup'))
      : callHook(step, 'setup'),
  );
}

/** Every `perform`, as the groups direct, and then `next`. */
export async function perform<Result = void>(
  nodes: readonly PlanNode[],
  run: Run,
  frame: Frame,
  boundary: Boundary,
  next?: (run: Run, frame: Frame) => MaybePromise<Result>,
): Promise<Result> {
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index]!;
    if (node.kind !== 'step') {
      await performGroup(node, run, frame, boundary);
      continue;
    }
    const step = stepIn(frame, node);
    if (step.skipped || !step.mayStart(boundary)) continue;
    if (isWrapped(step)) {
      const performing = performWrapped(step, boundary);
      if (performing) await performing;
      continue;
    }

    // The hook is awaited right here. Going through `callHook` would add a promise, which costs as much as the rest of a step.
    enter(step, boundary);
    let invoking: MaybePromise<void>;
    try {
      let value = step.definition.instances.perform(step.instance);
      if (isThenable(value)) value = await value;
      invoking = returned(step, 'perform', value);
    } catch (error) {
      invoking = threw(step, error);
    }
    if (invoking) await invoking;
    leave(step);
  }
  return next?.(run, frame) as MaybePromise<Result>; // without `next`, the result is void
}

function performGroup(
  node: Exclude<PlanNode, PlannedStep>,
  run: Run,
  frame: Frame,
  boundary: Boundary,
): MaybePromise<void> {
  switch (node.kind) {
    case 'parallel':
      return performInParallel(node, run, frame, boundary);
    case 'when':
      return performWhen(node, run, frame, boundary);
    case 'transaction':
      return performInTransaction(stepIn(frame, node.step), boundary, (inner) =>
        perform(node.nodes, run, frame, inner),
      );
    case 'once':
      return reachOnce(node, { run, frame, boundary, phase: 'perform' }, (body, home) =>
        perform(body, run, home, boundary),
      );
  }
}

function performInParallel(
  { branches }: ParallelNode,
  run: Run,
  frame: Frame,
  boundary: Boundary,
): MaybePromise<void> {
  return run.record('parallel', async () => {
    await Promise.resolve(); // unwinds the stack
    const group = new Boundary(boundary);
    await Promise.all(branches.map((branch) => perform(branch, run, frame, group)));
  });
}

async function performWhen(node: WhenNode, run: Run, frame: Frame, boundary: Boundary): Promise<void> {
  const dependent = stepIn(frame, node.dependent);
  if (boundary.checkStopped() || (run.aborted && isCutOff(dependent))) return;
  const isTaken = await run.record(nameOf(dependent, 'when'), async () => {
    try {
      return Boolean(await node.condition(dependent.state.context));
    } catch (error) {
      boundary.fail(error);
      return false;
    }
  });
  if (isTaken) await perform(node.nodes, run, frame, boundary);
}
