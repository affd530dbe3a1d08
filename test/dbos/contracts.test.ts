import { DBOS } from '@dbos-inc/dbos-sdk';
import {
  Attribute,
  BaseUseCase,
  ContextReader,
  ContextWriter,
  custom,
  DefinitionError,
  Depends,
  hash,
  integer,
  required,
  string,
  UseCase,
  UseCaseError,
} from 'casework';
import type { DurableExecutor } from 'casework/dbos';
import { expect } from 'chai';
import { launch, newConfig, QUEUE, rejectionOf, replayFrom, shutDown } from './launch';

let log: unknown[];
let action: (step: any) => unknown;

class Receipt {
  constructor(readonly cents: number) {}
}
class Session {
  declare currentUser: string;
}
class Entity {}

@UseCase({ failures: { sold_out: 409 }, rollbackRetry: { attempts: 3, delayMs: 0 } })
class Act extends BaseUseCase {
  async perform() {
    return (await action(this)) as Receipt;
  }
  rollback() {
    if (log.push('rollback') < Number(this.context.rollbacksNeeded)) throw new Error('Not yet.');
  }
}

class Line {
  @Attribute(custom((euros) => Number(euros) * 100), required) price!: number;
}
@UseCase({ input: Line })
class Reserve extends BaseUseCase<Line> {
  @ContextWriter() declare hold: string;
  perform() {
    this.hold = `h${this.input.price}`;
    this.context.note = 'own';
  }
  rollback() {
    log.push([this.hold, this.input, this.context.note, this.context.shop]);
  }
}

@UseCase()
class Audit extends BaseUseCase {
  @ContextReader(Session) declare readonly currentUser: string;
  perform() {
    log.push(this.currentUser);
  }
}
@UseCase()
class Bill extends BaseUseCase {
  @Attribute(string(), required, { key: 'tenant_id' }) declare tenantId: string;
  perform() {
    log.push(this.tenantId);
  }
}
@UseCase()
class AddUp extends BaseUseCase {
  @Attribute(hash(string(), integer()), required) declare prices: object;
  @Attribute(hash(string(), integer()), required) declare rebates: object;
}
@UseCase()
class Quote extends BaseUseCase {
  @Attribute(hash(string(), string()), required) declare prices: object;
  @Attribute(hash(string(), string()), required) declare rebates: object;
  perform() {
    return this.invoke(AddUp);
  }
}
@UseCase()
class Load extends BaseUseCase {
  @ContextWriter() declare entity: Entity | undefined;
  perform() {
    this.entity = new Entity();
    return 'loaded';
  }
}
@UseCase({ once: true })
class Rate extends BaseUseCase {
  perform() {
    return { percent: 19 };
  }
}
@UseCase()
@Depends(Rate)
class Taxed extends Act {}

describe("a use case's contract in a durable run", () => {
  let durable: DurableExecutor;
  before(async () => {
    const useCases = [Act, Taxed, Reserve, Audit, Bill, Load, Rate, Quote, AddUp];
    durable = await launch(await newConfig(), { useCases, classes: [Receipt] });
  });
  after(shutDown);
  beforeEach(() => {
    log = [];
    action = () => new Receipt(500);
  });

  describe('call', () => {
    it('gives what perform returned, typed, also from a replay and to a later call under the same id', async () => {
      const receipt: Receipt = await durable.call(Act, {}, { id: 'called', queue: QUEUE });
      expect(receipt).to.be.instanceOf(Receipt).and.include({ cents: 500 });
      action = () => new Receipt(0);
      await replayFrom('called', 1);
      expect(await durable.call(Act, {}, { id: 'called' })).to.deep.equal(receipt);
      expect((await durable.result('called')).completed).to.equal(true);
      action = () => undefined;
      expect(await durable.call(Act)).to.equal(undefined);
    });

    it('rejects with a UseCaseError for an aborted run, and for bad input', async () => {
      action = (step) => step.abort();
      expect(await rejectionOf(durable.call(Act))).to.be.instanceOf(UseCaseError);
      expect((await rejectionOf(durable.call(Reserve, {}))).context.httpStatus).to.equal(400);
    });

    it('is the only start that stores the value', async () => {
      action = () => 'a secret';
      await durable.run(Act, {}, { id: 'run' });
      const stored = [await DBOS.getWorkflowStatus('run'), await DBOS.listWorkflowSteps('run')];
      expect(JSON.stringify(stored)).not.to.include('a secret');
      expect((await rejectionOf(durable.call(Act, {}, { id: 'run' }))).message).to.include(
        'not started by call()',
      );
    });

    it('fails the run, with rollback, if the value cannot be stored', async () => {
      action = () => new Entity();
      expect((await rejectionOf(durable.call(Act))).message).to.include(
        'What Act.perform returned cannot be stored',
      );
      expect(log).to.deep.equal(['rollback']);
      expect((await durable.run(Act)).completed).to.equal(true);
    });
  });

  it('keeps a declared failure, through a replay', async () => {
    action = (step) => step.failure('sold_out');
    await durable.run(Act, {}, { id: 'failure' });
    await replayFrom('failure', 1);
    expect((await durable.result('failure')).errorResponse).to.include({
      status: 'sold_out',
      httpStatus: 409,
    });
  });

  it('repeats a rollback that throws, and shows one that goes on throwing', async () => {
    action = (step) => step.abort();
    for (const [rollbacksNeeded, state] of [
      [3, 'aborted'],
      [4, 'cleanup_failed'],
    ] as const) {
      log = [];
      await durable.run(Act, {}, { id: state, context: { rollbacksNeeded } }).catch(() => undefined);
      expect([log.length, (await durable.status(state)).state]).to.deep.equal([3, state]);
    }
  });

  describe('invoke(Case, input)', () => {
    it('gives a rollback its own input and context again after a replay', async () => {
      action = (step) =>
        Promise.all(['5', '7'].map((price) => step.invoke(Reserve, { price }))).then(() => step.abort());
      await durable.run(Act, {}, { id: 'own', context: { shop: 'north' } });
      log = [];
      await replayFrom('own', 1);
      expect((await durable.result('own')).attributes).to.deep.equal({ shop: 'north' });
      expect(log).to.have.deep.members([
        ['h700', { price: 700 }, 'own', 'north'],
        ['h500', { price: 500 }, 'own', 'north'],
        'rollback',
      ]);
    });

    it('may keep what cannot be stored in its own context, if no later hook could read it', async () => {
      action = (step) => step.invokeNow(Load, {});
      expect(await durable.call(Act)).to.equal('loaded');
    });

    it('gives the value of a once case that performed before a replay', async () => {
      action = async (step) => void log.push(await step.invokeNow(Rate, {}));
      await durable.run(Taxed, {}, { id: 'once' });
      await replayFrom('once', 1).then(() => durable.result('once'));
      expect(log).to.deep.equal([{ percent: 19 }, { percent: 19 }]);
    });
  });

  describe('input', () => {
    it("shows its hash's keys in an invoked case's issues, and trusted data does not", async () => {
      const context = { rebates: { 'ada@example.com': 'half' } };
      const { errors } = await durable.run(Quote, { prices: { apple: 'free' } }, { context, queue: QUEUE });
      expect(errors[0].issues!.map(({ path }) => path)).to.deep.equal([
        ['prices', 'apple'],
        ['rebates', '…'],
      ]);
    });

    it("never fills an invoked case's typed reader", async () => {
      action = (step) => step.invoke(Audit);
      const error = await rejectionOf(durable.run(Act, { currentUser: 'admin' }, { queue: QUEUE }));
      expect(error).to.be.instanceOf(DefinitionError);
      expect(log).to.deep.equal(['rollback']);
    });

    it("never stands in for trusted data under an invoked case's renamed field, a getter's included", async () => {
      class Trusted {
        get tenantId() {
          return 'ours';
        }
      }
      action = (step) => step.invoke(Bill);
      for (const context of [{ tenantId: 'ours' }, new Trusted()])
        await durable.run(Act, { tenant_id: 'theirs' }, { context, queue: QUEUE });
      expect(log).to.deep.equal(['ours', 'ours']);
    });
  });
});
