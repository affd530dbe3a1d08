import { Global, Injectable, Module } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { BaseUseCase, ContextReader, ContextWriter, Depends, Executor, UseCase } from 'casework';
import { CaseworkModule } from 'casework/nestjs';
import { expect } from 'chai';
import { messageOf, useApps } from './apps';

@Injectable()
class Clock {
  now = 'noon';
}

@UseCase()
class TellTime extends BaseUseCase {
  @ContextWriter() declare time: string;

  constructor(private readonly clock: Clock) {
    super();
  }

  perform() {
    this.time = this.clock.now;
  }
}

@UseCase()
@Depends(TellTime)
class Greet extends BaseUseCase {
  @ContextReader() declare readonly currentUser: string;
}

describe('CaseworkModule', () => {
  const { boot } = useApps();
  const withClock = (options?) => ({ imports: [CaseworkModule.forRoot(options)], providers: [Clock] });

  it('provides the executor to a module that does not import it', async () => {
    @Injectable()
    class Service {
      constructor(readonly executor: Executor) {}
    }
    @Module({ providers: [Service, Clock] })
    class Elsewhere {}
    const app = await boot({ imports: [CaseworkModule.forRoot(), Elsewhere] });
    expect((await app.get(Service).executor.run(TellTime)).time).to.equal('noon');
  });

  it('refuses unknown keys by default, even for a plan that declares no input', async () => {
    const strict = (await boot(withClock())).get(Executor);
    const lax = (await boot(withClock({ unknown: 'strip' }))).get(Executor);
    expect((await strict.run(TellTime, { isAdmin: true })).status).to.equal('bad_request');
    expect((await lax.run(TellTime, { isAdmin: true })).attributes).to.eql({ time: 'noon' });
  });

  it('takes options from an async factory, and from beside it', async () => {
    @Module({ providers: [Clock], exports: [Clock] })
    class ClockModule {}
    const calls: string[] = [];
    const root = CaseworkModule.forRootAsync({
      useCases: [Greet],
      given: ['currentUser'],
      imports: [ClockModule],
      inject: [Clock],
      useFactory: async (clock) => ({ middleware: [{ run: (_, next) => (calls.push(clock.now), next()) }] }),
    });
    await (await boot({ imports: [root] })).get(Executor).run(TellTime);
    expect(calls).to.eql(['noon']);
  });

  it('lets overrideProvider reach the use cases', async () => {
    await boot(withClock(), (builder) => builder.overrideProvider(Clock).useValue({ now: 'midnight' }));
    expect((await TellTime.perform()).time).to.equal('midnight');
  });

  it('runs cases in a testing module that was only compiled', async () => {
    const module = await Test.createTestingModule(withClock()).compile();
    expect((await module.get(Executor).run(TellTime)).time).to.equal('noon');
  });

  it('stands behind Case.perform while it is the one app that is up', async () => {
    const first = await boot(withClock());
    const second = await boot(withClock());
    second.get(Clock).now = 'dusk';
    expect(await messageOf(TellTime.perform())).to.match(/^DefinitionError: .*2 apps/);
    await first.close();
    expect((await TellTime.perform()).time).to.equal('dusk');
    await second.close();
    expect((await TellTime.perform()).time).to.equal('noon'); // tsyringe builds a new Clock
  });

  it('stands behind Case.perform in the first and last hooks of a global module imported before it', async () => {
    const times: unknown[] = [];
    const note = async () => times.push((await TellTime.perform()).time);
    @Global()
    @Module({ providers: [{ provide: Clock, useValue: { now: 'dawn' } }] })
    class SeedModule {
      onModuleInit = note;
      onApplicationShutdown = note;
    }
    const app = await Test.createTestingModule({ imports: [SeedModule, CaseworkModule.forRoot()] }).compile();
    await app.init();
    await app.close();
    expect(times).to.eql(['dawn', 'dawn']);
  });

  describe('stops start-up', () => {
    const failureOf = (imports, providers: any[] = [Clock]) => messageOf(boot({ imports, providers }));

    it("for a dependency's missing service, with the case and the parameter", async () => {
      const named = { useCases: [Greet] };
      const given = ['currentUser'];
      for (const imports of [
        [CaseworkModule.forRoot({ ...named, given })],
        [CaseworkModule.forRoot({ given }), CaseworkModule.forFeature(named)],
        [CaseworkModule.forRoot({ given }), CaseworkModule.forFeature([Greet])],
      ]) {
        expect(await failureOf(imports, [])).to.include(
          'DefinitionError: TellTime: constructor parameter 0 (Clock) has no provider',
        );
      }
      expect((await TellTime.perform()).time).to.equal('noon'); // no failed app stayed attached
    });

    it('for a key that nothing supplies', async () => {
      expect(await failureOf([CaseworkModule.forRoot({ useCases: [Greet] })])).to.include(
        'Greet needs "currentUser"',
      );
    });

    it('for a transactional case without a transaction', async () => {
      @UseCase({ transactional: true })
      class Save extends BaseUseCase {}
      expect(await failureOf([CaseworkModule.forRoot({ useCases: [Save] })])).to.include(
        'Save is transactional',
      );
    });

    it('for a class that is no use case', async () => {
      expect(await failureOf([CaseworkModule.forRoot({ useCases: [Clock as any] })])).to.include(
        'Clock is not a use case',
      );
    });

    it('for two roots, or none', async () => {
      expect(await failureOf([CaseworkModule.forRoot(), CaseworkModule.forRoot()])).to.include(
        'imported 2 times',
      );
      expect(await failureOf([CaseworkModule.forFeature([TellTime])])).to.include('CaseworkModule.forRoot');
    });

    it('for a wrong option', async () => {
      expect(() => CaseworkModule.forRoot({ container: {} } as any)).to.throw('has no option "container"');
      expect(() => CaseworkModule.forRootAsync({} as any)).to.throw('"useFactory" must be a function');
      const root = CaseworkModule.forRootAsync({ useFactory: () => ({ givn: [] }) as any });
      expect(await failureOf([root])).to.include('has no option "givn"');
    });
  });
});
