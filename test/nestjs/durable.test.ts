import { Injectable } from '@nestjs/common';
import { BaseUseCase, ContextWriter, Executor, UseCase } from 'casework';
import { CaseworkModule } from 'casework/nestjs';
import { expect } from 'chai';
import { launch, newConfig, shutDown } from '../dbos/launch';
import { useApps } from './apps';

describe('a durable run in a Nest app', () => {
  const { boot } = useApps();
  after(shutDown);

  it("has the app's services and options", async () => {
    @Injectable()
    class Prices {
      tea = 3;
    }
    @UseCase()
    class Quote extends BaseUseCase {
      @ContextWriter() declare price: number;
      constructor(private readonly prices: Prices) {
        super();
      }
      perform() {
        this.price = this.prices.tea;
      }
    }
    const app = await boot({ imports: [CaseworkModule.forRoot()], providers: [Prices] });
    app.get(Prices).tea = 4;
    const durable = await launch(await newConfig(), { useCases: [Quote], executor: app.get(Executor) });
    expect((await durable.run(Quote)).price).to.equal(4);
    expect((await durable.run(Quote, { price: 0 })).status).to.equal('bad_request');
  });
});
