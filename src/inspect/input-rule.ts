import { wholeConvertersOf } from '../attributes/dto/remember-deep';
import { checkInput } from '../executor/input/check-input';
import { handOn } from '../executor/input/handed-on';
import { createRun } from '../executor/lifecycle/start-run';
import type { Run } from '../executor/state/run';
import { copyKeys } from '../executor/state/provenance';
import { ruleIn } from '../plan/input-declarations';
import { remember, rememberWhole } from '../schema/engine/memory';
import { dataOf } from '../use-case/context/context-state';
import type { Settings } from '../executor/state/settings';
import { inputPlanOf, type InputPlan } from '../plan/input-plan';
import { planOf } from '../plan/planner';
import { reportedFailure } from '../schema/engine/reported-failure';
import type { Rule } from '../schema/engine/rule';
import type { Walk } from '../schema/engine/walk';
import { isRecord, writeOwn, type Data } from '../support/records';
import type { UseCaseClass } from '../use-case/base/base-use-case';
import { inputToJson } from './input-to-json';

/** The input of a use case's plan, as one rule. It is the executor's own check, in a run that goes no further. */
export function inputRule(useCase: UseCaseClass, settingsNow: () => Settings): Rule {
  const inputPlan = (): InputPlan => inputPlanOf(planOf(useCase, settingsNow().parentDependenciesFirst));
  return {
    name: useCase.name,
    build: () => (input, walk) => {
      const run = createRun(settingsNow(), useCase);
      const checking = checkInput(run, input, walk.form === true || undefined);
      return checking
        ? walk.wait(checking.then(() => outcomeOf(run, input, walk)))
        : outcomeOf(run, input, walk);
    },
    inner: () => inputPlan().inputs.map(({ declaration }) => ruleIn(declaration)),
    toJson: (writer) => inputToJson(useCase, settingsNow(), writer),
  };
}

function outcomeOf(run: Run, input: unknown, walk: Walk): unknown {
  const plan = inputPlanOf(run.plan);
  // There is no trusted context here, so an attribute that only the context may supply is not missed.
  const isFromContext = (key: unknown): boolean =>
    plan.inputs.some(
      ({ declaration: { kind, keys } }) =>
        kind === 'attribute' && keys[0] === key && run.provenance.trustedKeyFor(keys[0], plan) !== undefined,
    );
  const issues = run.state.errors
    .flatMap((error) => error.issues ?? [])
    .filter(({ path, code }) => code === 'unknown' || !isFromContext(path[0]));
  return issues.length > 0 ? reportedFailure(issues, input, walk) : valuesOf(run, plan);
}

/** The checked values, each under its key in the input, and marked so that a run does not convert them again. */
function valuesOf({ provenance, state }: Run, plan: InputPlan): Data {
  const data = dataOf(state.context);
  const add = (more: Data): unknown =>
    copyKeys(
      more,
      Object.keys(more).filter((key) => !Object.hasOwn(data, key)),
      data,
    );
  const openSchemas: object[] = [];
  for (const { declaration } of plan.inputs) {
    const output = provenance.outputs.get(declaration);
    if (declaration.kind === 'attribute') {
      const [key] = declaration.keys;
      if (output !== undefined) writeOwn(data, key, output);
      remember(
        data,
        key,
        output === undefined ? provenance.describe(key).givenBy : declaration.field.converters,
      );
    } else if (declaration.kind === 'fixed') {
      for (const name of declaration.renamed.values()) if (!plan.declared.has(name)) delete data[name];
    } else if (isRecord(output)) {
      add(output);
      openSchemas.push(...wholeConvertersOf(declaration.rule, output));
    }
  }
  // What a branch has yet to check is handed on as it was sent.
  for (const sent of provenance.postponed.values()) add(sent);
  for (const key of Object.keys(data))
    if (provenance.trustedKeyFor(key, plan) !== undefined) delete data[key];
  if (openSchemas.length > 0) rememberWhole(data, { by: openSchemas, watchesContents: true });
  handOn(data, provenance);
  return data;
}
