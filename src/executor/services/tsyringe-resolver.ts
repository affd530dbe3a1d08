import {
  injectable,
  container as rootContainer,
  type DependencyContainer,
  type InjectionToken,
} from 'tsyringe';
import { instancesOf } from '../../plan/instances';
import { DefinitionError } from '../../support/definition-error';
import { messageOf } from '../../support/text';
import type { UseCaseClass } from '../../use-case/base/base-use-case';
import {
  injectedPropertiesOf,
  PARAMETER_TYPES,
  parametersOf,
} from '../../use-case/decorators/constructor-parameters';
import { injectOnFirstUse } from './injected-properties';
import type { Builder, Resolver } from './resolver';
import { readyServices } from './tsyringe-singletons';

export function tsyringeResolver(root: DependencyContainer = rootContainer): Resolver {
  return (useCase) => {
    const { create } = instancesOf(useCase);
    const { tokens, resolve } = servicesOf(useCase);
    const properties = injectedPropertiesOf(useCase);
    const build: Builder['build'] = (scope) => {
      const container = scope === undefined ? root : asContainer(scope);
      const instance = create(readyServices(container, tokens) ?? resolve(container));
      return properties.length === 0
        ? instance
        : injectOnFirstUse(instance, properties, resolverIn(container));
    };
    return { build, waits: false };
  };
}

/** It stands apart, since a closure in `build` would cost every case an allocation. */
function resolverIn(container: DependencyContainer): (token: unknown) => unknown {
  return (token): unknown => container.resolve(token as InjectionToken);
}

function asContainer(scope: object): DependencyContainer {
  if ('resolve' in scope) return scope as DependencyContainer;
  throw new DefinitionError(
    "A run's scope must be a tsyringe container. Use container.createChildContainer().",
  );
}

interface Services {
  readonly tokens: readonly unknown[];
  readonly resolve: (container: DependencyContainer) => unknown[];
}

/** For all executors, since tsyringe never forgets a class that was made injectable. */
const known = new WeakMap<UseCaseClass, Services>();

function servicesOf(useCase: UseCaseClass): Services {
  if (!known.has(useCase)) known.set(useCase, prepare(useCase));
  return known.get(useCase)!;
}

/**
 * The container resolves a stand-in that takes the same services, never the case itself. So a case is new for
 * each step even if it is registered as a singleton, and the container does not hold on to one that has `dispose`.
 */
function prepare(useCase: UseCaseClass): Services {
  const parameters = parametersOf(useCase);
  if (parameters.length === 0) return { tokens: [], resolve: () => [] };

  class StandIn {
    readonly list: unknown[];
    constructor(...list: unknown[]) {
      this.list = list;
    }
  }
  Object.defineProperty(StandIn, 'name', { value: useCase.name });
  const descriptors = parameters.map((each) => ('multiple' in each || each.transform ? each : each.token));
  Reflect.defineMetadata(PARAMETER_TYPES, descriptors, StandIn);
  injectable()(StandIn);

  const resolve = (container: DependencyContainer): unknown[] => {
    try {
      return container.resolve(StandIn).list;
    } catch (cause) {
      const fix = 'Register the service in the container, or mend its constructor.';
      throw new DefinitionError(`${useCase.name} cannot be built. ${messageOf(cause)}\n${fix}`, { cause });
    }
  };
  return { tokens: descriptors, resolve };
}
