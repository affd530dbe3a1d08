import type { MaybePromise } from '../schema/thenable';
import type { BaseUseCase, UseCaseClass } from '../use-case/base-use-case';
import type { Plan } from './plan';

/** Builds a new instance of one use case, with its services. `scope` is the run's option of that name. */
export type Build = (scope: object | undefined) => MaybePromise<BaseUseCase>;

/** Finds out how a use case is built, or throws a DefinitionError. */
export type Resolver = (useCase: UseCaseClass) => Build;

/** Gives the build of each step of a plan, and asks the resolver once. */
export function buildsFrom(resolver: Resolver): (plan: Plan) => readonly Build[] {
  const known = new WeakMap<Plan, Build[]>();
  return (plan) => {
    let builds = known.get(plan);
    if (!builds) known.set(plan, (builds = plan.steps.map(({ definition }) => resolver(definition.useCase))));
    return builds;
  };
}
