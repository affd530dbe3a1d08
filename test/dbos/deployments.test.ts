import { DBOS, type DBOSConfig } from '@dbos-inc/dbos-sdk';
import { BaseUseCase, DefinitionError, Depends, parallel, UseCase, type UseCaseClass } from 'casework';
import { RunSuspendedError, type DurableExecutorOptions } from 'casework/dbos';
import { expect } from 'chai';
import { container, inject } from 'tsyringe';
import { launch, newConfig, QUEUE, rejectionOf, replayFrom, shutDown } from './launch';

let log: string[] = [];

class Receipt {}

/** The classes of one version of an app. Its run charges, invokes Notify, and then fails. */
function release(change = '') {
  @UseCase()
  class Audit extends BaseUseCase {}

  @UseCase()
  @Depends(...(change === 'an invoked plan' ? [Audit] : []))
  class Notify extends BaseUseCase {
    rollback() {
      log.push('retract');
    }
  }

  @UseCase(change === 'a timeout' ? { timeoutMs: 60_000 } : {})
  class Charge extends BaseUseCase {
    constructor(@inject('bank') readonly bank: string) {
      super();
      if (change === 'a hook on the instance') this.setup = () => log.push('setup');
    }
    async perform() {
      log.push('charge');
      this.context.receipt = new Receipt();
      await this.invoke(Notify);
    }
    rollback() {
      log.push('refund');
    }
  }
  if (change === 'a new hook') Charge.prototype.final = () => log.push('final');

  const dependencies = { 'a new step': [Audit, Charge], 'a new group': [parallel(Charge)] }[change];
  @UseCase()
  @Depends(...(dependencies ?? [Charge]))
  class Pay extends BaseUseCase {
    perform() {
      this.failure('conflict');
    }
  }

  const services = container.createChildContainer();
  if (change !== 'a missing service') services.registerInstance('bank', 'bank');
  const options: DurableExecutorOptions = {
    useCases: change === 'a removed use case' ? [Notify] : [Pay, Notify],
    classes: change === 'a removed class' ? [] : [Receipt],
    middleware:
      change === 'middleware that refuses' ? [{ run: () => Promise.reject(new Error('Closed.')) }] : [],
    container: services,
  };
  return { Pay: Pay as UseCaseClass, options };
}

describe('a durable run across deployments', () => {
  let config: DBOSConfig;
  before(async () => (config = await newConfig()));
  after(shutDown);

  /** Has the first release get as far as the charge, and the changed one find the run there. */
  async function interrupt(id: string, change: string) {
    const { Pay, options } = release();
    await (await launch(config, options)).run(Pay, {}, { id });
    const changed = await launch(config, release(change).options);
    log = [];
    await replayFrom(id, 1);
    return changed;
  }

  const causes = {
    'a new step': 'The plan of Pay has changed',
    'a new group': 'The plan of Pay has changed',
    'a new hook': 'The plan of Pay has changed',
    'a hook on the instance': 'The plan of Pay has changed',
    'an invoked plan': 'The plan of Notify has changed',
    'a removed use case': `Pay is not in this worker's "useCases"`,
    'a removed class': 'an instance of Receipt',
    'a missing service': 'Charge cannot be built',
    'middleware that refuses': 'Closed.',
  };
  for (const [change, cause] of Object.entries(causes)) {
    it(`is suspended by ${change}, and ends whole once the old code is back`, async () => {
      const changed = await interrupt(change, change);
      const error = await rejectionOf(changed.result(change));
      expect(error).to.be.instanceOf(RunSuspendedError).and.include({ id: change });
      expect(error.message).to.include(cause);
      expect(log).to.deep.equal([]);

      const restored = await launch(config, release().options);
      expect((await restored.result(change)).status).to.equal('conflict');
      expect(log).to.deep.equal(['retract', 'refund']);
    });
  }

  it('goes on when only a timeout has changed', async () => {
    const changed = await interrupt('timeout', 'a timeout');
    expect((await changed.result('timeout')).status).to.equal('conflict');
    expect(log).to.deep.equal(['retract', 'refund']);
  });

  it('is resumed by recover() once its cause is gone, with the other plans left suspended', async () => {
    await rejectionOf((await interrupt('other plan', 'a new step')).result('other plan'));
    const { Pay, options } = release('a new hook');
    const services = container.createChildContainer();
    const durable = await launch(config, { ...options, container: services });
    expect(await rejectionOf(durable.run(Pay, {}, { id: 'queued', queue: QUEUE }))).to.be.instanceOf(
      RunSuspendedError,
    );
    services.registerInstance('bank', 'bank');
    const both = await Promise.all([durable.recover('nobody'), durable.recover('nobody')]);
    expect([...new Set(both.flat())]).to.deep.equal(['queued']);
    expect((await durable.result('queued')).status).to.equal('conflict');
    expect(log).to.deep.equal(['charge', 'retract', 'refund', 'final']);
  });

  it('simply fails if it cannot be built where it was started, as nothing has run', async () => {
    const { Pay, options } = release('a missing service');
    const durable = await launch(config, options);
    expect(await rejectionOf(durable.run(Pay))).to.be.instanceOf(DefinitionError);
  });

  it("stays in DBOS's default version when a use case is added", async () => {
    await launch(config, release('a removed use case').options);
    const { applicationVersion } = DBOS;
    await launch(config, release().options);
    expect(DBOS.applicationVersion).to.equal(applicationVersion);
  });
});
