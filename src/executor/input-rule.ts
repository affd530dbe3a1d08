import type { Issue } from '../schema/issues';
import { isRecord, writeOwn, type Data } from '../schema/records';
import { reportedFailure } from '../schema/reported-failure';
import type { Rule } from '../schema/rule';
import type { Walk } from '../schema/walk';
import type { UseCaseClass } from '../use-case/base-use-case';
import { checkInput } from './check-input';
import { createRun } from './execute';
import { inputPlanOf, type InputPlan } from './input-plan';
import { inputToJson } from './input-to-json';
import { planOf } from './planner';
import type { Run } from './run';
import type { Settings } from './settings';

/** The input of a use case's plan, as one rule. It is the executor's own check, in a run that goes no further. */
export function inputRule(useCase: UseCaseClass, settingsNow: () => Settings): Rule {
  const inputPlan = (): InputPlan => inputPlanOf(planOf(useCase, settingsNow().parentDependenciesFirst));
  return {
    name: useCase.name,
    build: () => (input, walk) => {
      const run = createRun(settingsNow(), useCase);
      const checking = checkInput(run, input);
      return checking
        ? walk.wait(checking.then(() => outcomeOf(run, input, walk)))
        : outcomeOf(run, input, walk);
    },
    inner: () =>
      inputPlan().inputs.map(({ declaration }) =>
        declaration.kind === 'attribute' ? declaration.attribute.rule : declaration.rule,
      ),
    toJson: (writer) => inputToJson(useCase, settingsNow(), writer),
  };
}

function outcomeOf({ settings, state, values }: Run, input: unknown, walk: Walk): unknown {
  // There is no trusted context here, and the input is not to blame for what only that may supply.
  const isAboutInput = ({ path: [key], code }: Issue): boolean =>
    code === 'unknown' || typeof key !== 'string' || !settings.given.has(key);
  const issues = state.errors.flatMap((error) => error.issues ?? []).filter(isAboutInput);
  if (issues.length > 0) return reportedFailure(issues, input, walk);

  const data: Data = {};
  for (const [{ kind }, output] of values.outputs) {
    if (kind !== 'open' || !isRecord(output)) continue;
    for (const [key, value] of Object.entries(output)) writeOwn(data, key, value);
  }
  // A key whose branch may not be taken is handed on as it was sent.
  for (const sent of values.postponed.values()) {
    for (const [key, value] of Object.entries(sent)) writeOwn(data, key, value);
  }
  for (const [key, value] of Object.entries(state.data())) writeOwn(data, key, value);
  for (const key of settings.given) delete data[key];
  return data;
}
