import { container as rootContainer, injectable, type DependencyContainer } from 'tsyringe';
import { DefinitionError } from '../schema/definition-error';
import type { BaseUseCase, UseCaseClass } from '../use-case/base-use-case';
import { PARAMETER_TYPES, parametersOf } from '../use-case/constructor-parameters';
import type { Resolver } from './resolver';
import { readyServices } from './tsyringe-singletons';

type Build = (container: DependencyContainer) => BaseUseCase;

const builds = new WeakMap<UseCaseClass, Build>();

export function tsyringeResolver(container: DependencyContainer = rootContainer): Resolver {
  return (useCase, scope) => {
    let build = builds.get(useCase);
    if (!build) builds.set(useCase, (build = prepare(useCase)));
    return build(scope === undefined ? container : asContainer(scope));
  };
}

function asContainer(scope: object): DependencyContainer {
  if ('resolve' in scope) return scope as DependencyContainer;
  throw new DefinitionError(
    "A run's scope must be a tsyringe container. Use container.createChildContainer().",
  );
}

/**
 * The container resolves a stand-in that takes the same services, never the case itself. So a case is new for
 * each step even if it is registered as a singleton, and the container does not hold on to one that has `dispose`.
 */
function prepare(useCase: UseCaseClass): Build {
  const parameters = parametersOf(useCase);
  if (parameters.length === 0) return () => new useCase();

  class Services {
    readonly list: unknown[];
    constructor(...list: unknown[]) {
      this.list = list;
    }
  }
  Object.defineProperty(Services, 'name', { value: useCase.name });
  const descriptors = parameters.map((each) => ('multiple' in each || each.transform ? each : each.token));
  Reflect.defineMetadata(PARAMETER_TYPES, descriptors, Services);
  injectable()(Services);

  const resolve = (container: DependencyContainer): unknown[] => {
    try {
      return container.resolve(Services).list;
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : String(cause);
      const fix = 'Register the service in the container, or mend its constructor.';
      throw new DefinitionError(`${useCase.name} cannot be built. ${reason}\n${fix}`, { cause });
    }
  };
  // The metadata vouches for the types.
  return (container) =>
    new useCase(...((readyServices(container, descriptors) ?? resolve(container)) as never[]));
}
