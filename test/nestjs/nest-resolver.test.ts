import { forwardRef, Inject, Injectable, Module, Optional, Scope } from '@nestjs/common';
import { ContextIdFactory, INQUIRER, LazyModuleLoader, ModuleRef, REQUEST } from '@nestjs/core';
import { BaseUseCase, Depends, Executor, UseCase } from 'casework';
import { CaseworkModule } from 'casework/nestjs';
import { expect } from 'chai';
import { inject, injectAll } from 'tsyringe';
import { messageOf, useApps } from './apps';

/** A case that adds the service under `token` to `context.seen`. */
function taking(token, ...dependencies) {
  @UseCase()
  @Depends(...dependencies)
  class Take extends BaseUseCase {
    constructor(@Inject(token) private readonly service: unknown) {
      super();
    }

    perform() {
      this.context.seen = [...((this.context.seen as unknown[]) ?? []), this.service];
    }
  }
  return Take;
}

const moduleOf = (name, metadata) => {
  const module = Object.defineProperty(class {}, 'name', { value: name });
  Module(metadata)(module);
  return module;
};

describe("services from Nest's container", () => {
  const { boot } = useApps();
  const start = (providers, imports: any[] = []) =>
    boot({ imports: [CaseworkModule.forRoot(), ...imports], providers });
  const seenBy = async (useCase, options?) => (await useCase.performOrThrow({}, options)).seen;
  const twice = (token) => taking(token, taking(token));

  it('follows every way to name a service, through a subclass without a constructor', async () => {
    @Injectable()
    class Plain {}
    class Missing {}
    const symbol = Symbol('symbol');
    let built;
    @UseCase()
    class Parent extends BaseUseCase {
      @Inject('zero') property!: number;
      @Optional() @Inject('missing') fallback = 'kept';
      services: unknown[];

      constructor(
        plain: Plain,
        @Inject(symbol) bySymbol: string,
        @inject('zero') byTsyringe: number,
        @Inject(forwardRef(() => Plain)) forward: unknown,
        executor: Executor,
        moduleRef: ModuleRef,
        @Optional() missing?: Missing,
      ) {
        super();
        this.services = [
          plain,
          bySymbol,
          byTsyringe,
          forward,
          executor,
          moduleRef.get(Plain, { strict: false }),
          missing,
        ];
      }

      perform() {
        built = [...this.services, this.property, this.fallback];
      }
    }
    @UseCase()
    class Child extends Parent {}

    const app = await start([
      Plain,
      { provide: symbol, useFactory: async () => 'made' },
      { provide: 'zero', useValue: 0 },
    ]);
    await Child.performOrThrow();
    const plain = app.get(Plain);
    expect(built).to.have.ordered.members([
      plain,
      'made',
      0,
      plain,
      app.get(Executor),
      plain,
      undefined,
      0,
      'kept',
    ]);
  });

  it('builds a case with only singletons without waiting', async () => {
    const app = await start([{ provide: 'name', useValue: 'a' }]);
    const Take = taking('name');
    expect(
      (app.get(Executor) as any).settings
        .buildersOf({ steps: [{ definition: { useCase: Take } }] })[0]
        .build(),
    ).to.be.instanceOf(Take);
  });

  it('gives each step its own transient service, which knows the case', async () => {
    @Injectable({ scope: Scope.TRANSIENT })
    class Log {
      constructor(@Inject(INQUIRER) readonly owner: object) {}
    }
    await start([Log, { provide: 'log', useExisting: Log }]);
    const scope = {};
    const logs = [
      ...(await seenBy(twice(Log))),
      ...(await seenBy(twice(Log), { scope })),
      ...(await seenBy(twice('log'))),
    ];
    expect(new Set(logs).size).to.equal(6);
    for (const log of logs) expect(log).to.be.instanceOf(Log);
    expect(logs[0].owner.constructor.name).to.equal('Take');
  });

  describe('that are request-scoped', () => {
    @Injectable({ scope: Scope.REQUEST })
    class Session {
      constructor(@Inject(REQUEST) readonly request: object) {}
    }
    @Injectable()
    class Audit {
      constructor(readonly session: Session) {}
    }
    @Injectable({ scope: Scope.TRANSIENT })
    class Trace {
      constructor(readonly session: Session) {}
    }
    beforeEach(() => start([Session, Audit, Trace]));

    it('are shared within one scope, and by no other', async () => {
      const [scope, other] = [{ id: 1 }, { id: 2 }];
      const [first, second] = await seenBy(twice(Session), { scope });
      const [request, audit] = await seenBy(taking(Audit, taking(REQUEST)), { scope });
      const traces = await seenBy(twice(Trace), { scope });
      const [foreign] = await seenBy(taking(Audit), { scope: other });
      expect(new Set([first, second, audit.session, traces[0].session, traces[1].session]).size).to.equal(1);
      expect(traces[0]).not.to.equal(traces[1]);
      expect([first.request, request, foreign.session.request]).to.have.ordered.members([
        scope,
        scope,
        other,
      ]);
    });

    it('need a scope', async () => {
      expect(await messageOf(seenBy(taking(Trace)))).to.include('(Trace) is request-scoped');
      expect(await messageOf(seenBy(taking(Audit)))).to.equal(
        'DefinitionError: Take: constructor parameter 0 (Audit) is request-scoped. Run the case with { scope: request }.',
      );
    });
  });

  it('gives the request to a transient factory that asks for it', async () => {
    await start([
      {
        provide: 'copy',
        scope: Scope.TRANSIENT,
        inject: [REQUEST],
        useFactory: (request) => ({ ...request }),
      },
    ]);
    expect(await seenBy(twice('copy'), { scope: { id: 1 } })).to.eql([{ id: 1 }, { id: 1 }]);
  });

  it("shares a durable provider among one tenant's requests", async () => {
    @Injectable({ scope: Scope.REQUEST, durable: true })
    class Connection {}
    const tenants = { a: ContextIdFactory.create(), b: ContextIdFactory.create() };
    ContextIdFactory.apply({
      attach:
        (own, { tenant }: any) =>
        ({ isTreeDurable }) =>
          isTreeDurable ? tenants[tenant] : own,
    });
    try {
      await start([Connection]);
      const connectionOf = async (tenant) => (await seenBy(taking(Connection), { scope: { tenant } }))[0];
      expect(await connectionOf('a'))
        .to.equal(await connectionOf('a'))
        .and.not.equal(await connectionOf('b'));
    } finally {
      ContextIdFactory.apply(undefined as any);
    }
  });

  describe('with several providers', () => {
    const providing = (value, metadata = {}) =>
      moduleOf(value, { providers: [{ provide: 'store', useValue: value }], ...metadata });
    const featuring = (useCase, ...imports) => ({
      imports: [CaseworkModule.forFeature([useCase]), ...imports],
    });
    const exported = { exports: ['store'] };

    it('are refused, with the modules', async () => {
      await start([], [providing('Disk'), providing('Cloud')]);
      expect(await messageOf(seenBy(taking('store')))).to.match(
        /^DefinitionError: Take: .*"store".* in Disk and Cloud/,
      );
    });

    it("come from the feature's module, for the case and its dependencies", async () => {
      const [First, Second] = [twice('store'), twice('store')];
      await start(
        [],
        [
          providing('Disk', featuring(First, providing('Tape', exported))),
          providing('Cloud', featuring(Second)),
        ],
      );
      expect([await seenBy(First), await seenBy(Second)]).to.eql([
        ['Disk', 'Disk'],
        ['Cloud', 'Cloud'],
      ]);
    });

    it('come from what that module imports, if it is exported', async () => {
      const Take = taking('store');
      const Disk = providing('Disk', exported);
      const Relay = moduleOf('Relay', { imports: [Disk], exports: [Disk] });
      await start([], [moduleOf('Feature', featuring(Take, providing('Cloud'), Relay))]);
      expect(await seenBy(Take)).to.eql(['Disk']);
    });

    it('stop start-up if that module sees two', async () => {
      const Feature = moduleOf(
        'Feature',
        featuring(taking('store'), providing('Disk', exported), providing('Cloud', exported)),
      );
      expect(await messageOf(start([], [Feature]))).to.include('has 2 providers');
    });
  });

  it('finds a provider of a module that was loaded lazily', async () => {
    const app = await start([]);
    const Take = taking('late');
    expect(await messageOf(seenBy(Take))).to.include('has no provider');
    await app
      .get(LazyModuleLoader)
      .load(() => moduleOf('Late', { providers: [{ provide: 'late', useValue: 1 }] }));
    expect(await seenBy(Take)).to.eql([1]);
  });

  it('refuses a service that is still being built', async () => {
    const early = {
      provide: 'early',
      inject: [Executor],
      useFactory: (executor) => executor.run(taking('early')),
    };
    expect(await messageOf(start([early]))).to.include('("early") is not built yet');
  });

  it("refuses tsyringe's @injectAll", async () => {
    @UseCase()
    class TakeAll extends BaseUseCase {
      constructor(@injectAll('rule') readonly rules: unknown[]) {
        super();
      }
    }
    await start([{ provide: 'rule', useValue: 1 }]);
    expect(await messageOf(TakeAll.perform())).to.include('@injectAll');
  });
});
