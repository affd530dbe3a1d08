import type { MaybePromise } from '../schema/thenable';
import type { BaseUseCase, UseCaseClass } from '../use-case/base-use-case';

/** Builds a new instance of a use case, with its services. `scope` is the run's option of that name. */
export type Resolver = (useCase: UseCaseClass, scope: object | undefined) => MaybePromise<BaseUseCase>;
