// The checks of a step against the context: those of an invoked case, of an attribute that a step writes or that was
// missing inside a `when`, of typed readers, and of `@RequiredContext`.
import { staysOutOfContext, type AttributeInput, type InputDeclaration } from '../../plan/input-declarations';
import { inputPlanOf } from '../../plan/input-plan';
import { unmetRequirements, type Requirement } from '../../plan/requirements';
import { isUseCase } from '../../plan/bindings';
import { issuesOf, type Issue } from '../../schema/engine/issues';
import { Failure } from '../../schema/engine/outcome';
import { startWalk } from '../../schema/engine/walk';
import { DefinitionError } from '../../support/definition-error';
import type { MaybePromise } from '../../support/maybe-promise';
import { readOwn, type Data } from '../../support/records';
import type { Binding } from '../../use-case/base/step-control';
import type { Boundary } from '../state/boundary';
import { isLate, liveValueOf } from '../state/fields';
import { stepIn, type Frame } from '../state/frame';
import { copyKeys } from '../state/provenance';
import { nameOf, type Step } from '../state/step';
import { applyDeclaration, invalidInput } from './apply-declaration';
import { unknownOption } from './check-input';

export function hasChecksBeforePerform(step: Step): boolean {
  const { inputs, requirements } = step.definition;
  return (
    requirements.length > 0 ||
    (inputs.length > 0 && inputs.some((declaration) => isLate(step, declaration))) ||
    missingFieldOf(step) !== undefined
  );
}

/** Aborts the step if the context fails a check, and fails the boundary if a typed reader has no value. */
export async function checkBeforePerform(step: Step, boundary: Boundary): Promise<void> {
  const { definition, frame, run } = step;
  try {
    const issues: Issue[] = [];
    for (const declaration of definition.inputs) {
      if (isLate(step, declaration)) issues.push(...(await checkLate(step, declaration)));
    }
    if (issues.length > 0) return step.abort(invalidInput(issues));
  } catch (error) {
    return boundary.fail(error);
  }
  step.hasPassedChecks = true;
  await meet(step, step.isRunRoot ? inputPlanOf(frame.plan).requiredLast : definition.requirements, boundary);

  const missing = step.mayStart(boundary) ? missingFieldOf(step) : undefined;
  // After a silenced abort the value is missing for a known reason, which is the one to report.
  if (missing && run.aborted) step.abort();
  else if (missing) boundary.fail(hasNoValue(step, missing));
}

/** Before `setup`: lets each attribute that passes show its checked value. Nothing is refused or stored yet. */
export async function checkBeforeSetup(step: Step): Promise<void> {
  for (const declaration of step.definition.attributes.values()) {
    if (!isLate(step, declaration) || isDone(step, declaration)) continue;
    const source = sourceOf(step, declaration);
    try {
      const result = await apply(step, declaration, source);
      const value = result instanceof Failure ? undefined : result;
      (step.ownValues ??= new Map()).set(declaration, {
        value,
        check: { raw: readOwn(source, declaration.keys[0]), result },
      });
    } catch {
      // An earlier step may still write a value that passes. If not, the rule throws again before `perform`.
    }
  }
}

export function hasChecksBeforeSetup(step: Step): boolean {
  return [...step.definition.attributes.values()].some((declaration) => isLate(step, declaration));
}

export function hasRootRequirements({ invocation, plan }: Frame): boolean {
  return !invocation && plan.root.definition.requirements.length > 0;
}

/** What the run's root requires, and no step writes, is checked before any `perform`. */
export function checkRootRequirements(frame: Frame): MaybePromise<void> {
  const { plan } = frame;
  if (!hasRootRequirements(frame)) return;
  const root = stepIn(frame, plan.root);
  if (root.skipped) return;
  return root.run.record(nameOf(root, 'requiredContext'), () =>
    meet(root, inputPlanOf(plan).requiredFirst, root.run.boundary),
  );
}

async function meet(step: Step, requirements: readonly Requirement[], boundary: Boundary): Promise<void> {
  try {
    const { provenance } = step;
    const error = await unmetRequirements(
      requirements,
      (key) => provenance.describe(key),
      provenance.clientData,
    );
    if (error) step.abort(error);
  } catch (error) {
    boundary.fail(error);
  }
}

function missingFieldOf(step: Step): Binding | undefined {
  const { neededFields } = step.definition;
  return neededFields.length > 0
    ? neededFields.find((field) => liveValueOf(step, field) === undefined)
    : undefined;
}

function hasNoValue({ definition }: Step, { name, key, source }: Binding): DefinitionError {
  const fix = isUseCase(source)
    ? `Let ${source.name} run before it and write that field`
    : `Hand "${key}" in as trusted context (on a route, see to its guard and to fromRequest)`;
  return new DefinitionError(
    `${definition.name}.${name} reads ${source!.name}.${name}, which has no value. ${fix}, or mark the reader { optional: true }.`,
  );
}

async function checkLate(step: Step, declaration: InputDeclaration): Promise<Issue[]> {
  const { provenance } = step;
  if (isDone(step, declaration)) {
    if (declaration.kind !== 'attribute') step.lateInput ??= provenance.outputs.get(declaration);
    return [];
  }
  const source = sourceOf(step, declaration);
  const early = declaration.kind === 'attribute' ? earlyCheckOf(step, declaration, source) : undefined;
  const result = early ? early.result : await apply(step, declaration, source);
  if (result instanceof Failure) return issuesOf(result);

  if (staysOutOfContext(declaration)) (step.ownValues ??= new Map()).set(declaration, { value: result });
  else provenance.store(declaration, source, result);
  if (declaration.kind !== 'attribute') step.lateInput = result;
  return [];
}

/** Whether the declaration has checked each of its keys, and none was written since. */
function isDone({ provenance }: Step, declaration: InputDeclaration): boolean {
  const { kind, keys } = declaration;
  if (kind === 'attribute' && provenance.hasOutput(declaration)) return true;
  // An attribute's own fetcher may read any key, so only a plain one is known to be done.
  const mayBeDone =
    kind === 'attribute' ? declaration.field.check : kind === 'fixed' && provenance.hasOutput(declaration);
  return (
    Boolean(mayBeDone) && keys.length > 0 && keys.every((key) => provenance.coercionBy(declaration, key))
  );
}

/** The check before `setup`, if it still holds. An object may have been changed in place since. */
function earlyCheckOf(
  { ownValues }: Step,
  declaration: AttributeInput,
  source: Data,
): { result: unknown } | undefined {
  const check = declaration.field.check && ownValues?.get(declaration)?.check;
  const raw = readOwn(source, declaration.keys[0]);
  return check && Object.is(check.raw, raw) && (typeof raw !== 'object' || raw === null) ? check : undefined;
}

function apply(
  { run, definition, provenance }: Step,
  declaration: InputDeclaration,
  source: Data,
): MaybePromise<unknown> {
  const rootOptions = run.plan.root.definition.options;
  const { blank = rootOptions.blank, form = rootOptions.form } = definition.options;
  return applyDeclaration(
    declaration,
    source,
    startWalk({ unknown: unknownOption(run.plan, run.settings), blank, form }, true),
    provenance,
  );
}

function sourceOf({ frame, provenance }: Step, declaration: InputDeclaration): Data {
  const { kind, keys } = declaration;
  const isOnCallersContext = frame.invocation && !frame.hasOwnInput;
  const sent = isOnCallersContext ? undefined : provenance.postponed.get(declaration);
  if (sent && staysOutOfContext(declaration)) return sent;

  const all = provenance.sourceFor(declaration, inputPlanOf(frame.plan));
  // A fetcher may read any key, and so may an invoked case's schema that does not name its own.
  if (kind === 'attribute' || (kind === 'open' && keys.length === 0 && isOnCallersContext)) return all;
  const source = copyKeys(all, (kind === 'fixed' && declaration.rule.keysFor?.(all)) || keys);
  const isCoerced = (key: string): boolean => provenance.coercionBy(declaration, key) !== undefined;
  return sent
    ? copyKeys(
        sent,
        Object.keys(sent).filter((key) => !isCoerced(key)),
        source,
      )
    : source;
}
