import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { attachApp, type Attachment } from '../executor/default-executor';
import { Executor } from '../executor/executor';
import { checkTransactionIsSet } from '../executor/lifecycle/open-frame';
import { checkPlan } from '../inspect/check-plan';
import { planOf } from '../plan/planner';
import { DefinitionError } from '../support/definition-error';
import type { UseCaseClass } from '../use-case/base/base-use-case';
import { AppFilter } from './errors/app-filter';
import { addFieldFilter } from './errors/field-resolvers';
import { addHandlerFilter } from './errors/handler-filters';
import { hostsIn } from './handlers';
import type { CaseworkModuleOptions } from './module-options';
import { preparePipes } from './pipe/prepare-pipes';
import { checkRoutes } from './routes/check-routes';
import { routesIn } from './routes/route';
import { featuresOf, type NestModule } from './services/features';
import { injectedTokensOf } from './services/injections';
import { NestResolver } from './services/nest-resolver';
import { Providers } from './services/providers';
import { documentRoutes } from './swagger/document-routes';

export const ROOT_OPTIONS = Symbol('CaseworkModule.forRoot');

const apps = new WeakMap<ModulesContainer, CaseworkApp>();

/** What casework keeps for one Nest app: its executor and its filter, from start-up to shutdown. */
export class CaseworkApp {
  readonly executor: Executor;
  readonly filter: AppFilter;
  /** The module that `forRoot` made. */
  readonly root: NestModule;
  readonly #providers: Providers;
  readonly #resolver: NestResolver;
  readonly #useCases: readonly UseCaseClass[];
  readonly #checkPipes: () => void;
  readonly #attachment: Attachment;
  readonly #stopped = new Set<'first' | 'last'>();
  #draining: Promise<unknown> | undefined;

  /** NestJS 10 and 11 build a module's providers again when a lazy module imports it. The app stays the same. */
  static of(
    options: CaseworkModuleOptions,
    modules: ModulesContainer,
    config: ApplicationConfig,
  ): CaseworkApp {
    if (!apps.has(modules)) apps.set(modules, new CaseworkApp(options, modules, config));
    return apps.get(modules)!;
  }

  private constructor(
    { useCases = [], filter = true, fromRequest = {}, ...options }: CaseworkModuleOptions,
    private readonly modules: ModulesContainer,
    config: ApplicationConfig,
  ) {
    this.root = onlyRootIn(modules);
    this.#useCases = useCases;
    this.#providers = new Providers(modules, this.root, options.parentDependenciesFirst);
    this.#resolver = new NestResolver(this.#providers);
    this.executor = new Executor(
      { ...options, unknown: options.unknown ?? 'refuse' },
      this.#resolver.resolve,
      { fromScope: new Map(Object.entries(fromRequest)) },
    );
    this.filter = AppFilter.for(filter, (type) => this.#resolver.buildSingleton(type));

    // Not left to `start`: an app binds its handlers and writes its OpenAPI document before that.
    const hosts = hostsIn(modules);
    for (const host of hosts) addHandlerFilter(host, this.filter, config);
    addFieldFilter(hosts, this.filter, config);
    this.#checkPipes = preparePipes(hosts, config);
    documentRoutes(modules, config, this.executor.settings);

    this.#attachment = attachApp({
      executor: this.executor,
      // Installing the global filters is the last thing that `compile()` and `create()` do.
      isBuilt: () => config.getGlobalFilters().includes(this.filter),
      knows: (useCase) => this.knows(useCase),
    });
  }

  /** Makes the start-up checks, before any other module starts. */
  async start(): Promise<void> {
    try {
      checkRoutes(this.modules, this.executor.settings, (useCase) => this.check(useCase));
      for (const useCase of this.listedCases()) this.check(useCase);
      this.#checkPipes();
      await this.filter.prepare();
    } catch (error) {
      this.#attachment.release();
      throw error;
    }
    this.#stopped.clear();
    this.#draining = undefined;
    this.#attachment.starting();
  }

  /** Every module has started. */
  started(): void {
    this.#attachment.started();
  }

  /** Waits for what must end before any provider is destroyed. */
  async drain(): Promise<void> {
    await (this.#draining ??= Promise.all([...this.executor.settings.beforeClose].map((work) => work())));
  }

  /** `Case.perform` works until the modules at both ends have had their last hook. */
  stopped(end: 'first' | 'last'): void {
    if (this.#stopped.add(end).size === 2) this.#attachment.release();
  }

  private listedCases(): Set<UseCaseClass> {
    return new Set([...this.#useCases, ...featuresOf(this.modules).flatMap(({ useCases }) => useCases)]);
  }

  private check(useCase: UseCaseClass): void {
    const { settings } = this.executor;
    const { given, parentDependenciesFirst } = settings;
    checkPlan(useCase, { given: [...given], parentDependenciesFirst });
    const plan = planOf(useCase, parentDependenciesFirst);
    checkTransactionIsSet(settings, plan);
    for (const step of plan.steps) this.#resolver.prepare(step.definition.useCase);
  }

  /** Whether the app lists a case, has a route for it, or provides a service of its plan. */
  private knows(useCase: UseCaseClass): boolean {
    const { steps } = planOf(useCase, this.executor.settings.parentDependenciesFirst);
    const tokens = steps.flatMap(({ definition }) => injectedTokensOf(definition.useCase));
    return (
      this.listedCases().has(useCase) ||
      routesIn(this.modules).some((route) => route.useCase === useCase) ||
      tokens.some((token) => this.#providers.hostsOf(token).length > 0)
    );
  }
}

function onlyRootIn(modules: ModulesContainer): NestModule {
  const roots = [...modules.values()].filter((module) => module.hasProvider(ROOT_OPTIONS));
  if (roots.length === 1) return roots[0]!;
  throw new DefinitionError(
    `CaseworkModule.forRoot is imported ${roots.length} times. Keep one, and use forFeature in the other modules.`,
  );
}
