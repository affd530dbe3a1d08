import { DBOS } from '@dbos-inc/dbos-sdk';
import { Controller, HttpCode, Injectable, Module, Param, Post } from '@nestjs/common';
import { Attribute, BaseUseCase, Executor, integer, required, UseCase } from 'casework';
import { DurableExecutor } from 'casework/dbos';
import { CaseworkModule } from 'casework/nestjs';
import { expect } from 'chai';
import { useApps } from '../nestjs/apps';
import { newConfig, shutDown } from './launch';

describe('a Nest app that provides DurableExecutor', () => {
  const { serve } = useApps();

  it('starts runs from a controller, and answers bad input with 400', async () => {
    await shutDown();
    const config = await newConfig();

    @Injectable()
    class Till {
      cents = 0;
    }
    @UseCase()
    class Pay extends BaseUseCase {
      @Attribute(integer(), required) declare cents: number;
      constructor(private readonly till: Till) {
        super();
      }
      perform() {
        this.till.cents += this.cents;
      }
    }
    @Controller()
    class Payments {
      constructor(private readonly durable: DurableExecutor) {}
      @Post(':cents')
      @HttpCode(202)
      async pay(@Param('cents') cents: string) {
        return { id: (await this.durable.start(Pay, { cents })).id };
      }
    }
    const useFactory = (executor: Executor) => new DurableExecutor({ executor, useCases: [Pay] });
    @Module({
      imports: [CaseworkModule.forRoot({ useCases: [Pay] })],
      controllers: [Payments],
      providers: [Till, { provide: DurableExecutor, inject: [Executor], useFactory }],
    })
    class AppModule {
      async onApplicationBootstrap() {
        DBOS.setConfig(config);
        await DBOS.launch();
      }
      beforeApplicationShutdown() {
        return DBOS.shutdown({ workflowCompletionTimeoutMS: 10_000 });
      }
    }

    const { app, send } = await serve({ imports: [AppModule] });
    const { status, body } = await send('POST', '/500');
    expect(status).to.equal(202);
    expect((await app.get(DurableExecutor).result(body.id)).completed).to.equal(true);
    expect((await send('POST', '/many')).status).to.equal(400);
    expect(app.get(Till).cents).to.equal(500);
  });
});
