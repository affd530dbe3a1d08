import { AsyncResource } from 'node:async_hooks';
import { DBOS, Error as DbosErrors } from '@dbos-inc/dbos-sdk';
import {
  Attribute,
  BaseUseCase,
  CoercionError,
  ContextWriter,
  custom,
  DefinitionError,
  Depends,
  Executor,
  parallel,
  required,
  UseCase,
  UseCaseError,
  when,
} from 'casework';
import { DurableExecutor } from 'casework/dbos';
import { expect } from 'chai';
import { container, inject } from 'tsyringe';
import { launch, newConfig, QUEUE, rejectionOf, replayFrom, shutDown, stepNames } from './launch';

let durable: DurableExecutor;
let log: string[];
let during: (step: BaseUseCase) => unknown;
const taken = new Set<string>();

/** Calls DBOS as another process would, not as a part of the running workflow. */
const fromOutside = AsyncResource.bind((call: () => unknown) => call());

const freeName = custom((name) => {
  if (taken.has(String(name))) throw new CoercionError('taken');
  return String(name);
});

@UseCase()
class Register extends BaseUseCase {
  @Attribute(freeName, required) declare name: string;
  @ContextWriter() declare greeting: string;

  constructor(@inject('greeting') private readonly word: string) {
    super();
  }

  async perform() {
    log.push(`perform ${this.idempotencyKey}`);
    taken.add(this.name);
    this.greeting = `${this.word}, ${this.name}`;
    await during(this);
  }
  rollback() {
    log.push('rollback');
  }
  final() {
    log.push('final');
  }
}

@UseCase()
class Leaf extends BaseUseCase {
  perform() {}
}
@UseCase()
class NotListed extends Leaf {
  perform() {
    log.push('not listed');
  }
}
@UseCase({ transactional: true })
@Depends(Leaf)
class Save extends Leaf {}
@UseCase()
@Depends(parallel(Leaf, NotListed), when(() => log.push('asked'), Save))
class Grouped extends BaseUseCase {
  setup() {}
  perform() {
    return this.invoke(Leaf);
  }
}

describe('DurableExecutor', () => {
  before(async () => {
    const services = container.createChildContainer().registerInstance('greeting', 'Hello');
    const executor = new Executor({ container: services, given: ['user'], transaction: (work) => work() });
    durable = await launch(await newConfig(), { useCases: [Register, Grouped, Leaf], executor });
  });
  after(shutDown);
  beforeEach(() => {
    log = [];
    during = () => undefined;
    taken.clear();
  });

  it("runs a case with an executor's services, and types its result", async () => {
    const context = await durable.run(Register, { name: 'Ada' }, { id: 'one', context: { user: 7 } });
    expect(context.completed && context.greeting.toUpperCase()).to.equal('HELLO, ADA');
    expect(context.toHash()).to.deep.equal({ user: 7, name: 'Ada', greeting: 'Hello, Ada' });
    expect(log).to.deep.equal(['perform one:0', 'final']);
  });

  it('gives an aborted context, after the rollback', async () => {
    during = (step) => step.failure('conflict', 'too late');
    const { errorResponse, errors } = await durable.run(Register, { name: 'Ada' }, { queue: QUEUE });
    expect(errorResponse).to.deep.equal({ message: 'too late', status: 'conflict', httpStatus: 409 });
    expect(errors).to.deep.equal([{ message: 'too late', status: 'conflict', className: 'Register' }]);
    expect(log.slice(1)).to.deep.equal(['rollback', 'final']);
  });

  it('makes one step of a hook with its invokes, a group or a transaction, and asks a when once', async () => {
    await durable.run(Grouped, {}, { id: 'steps' });
    expect(await stepNames('steps')).to.deep.equal([
      '4 Grouped.setup',
      'parallel',
      '4 Grouped.when',
      '3 Save.transaction',
      '4 Grouped.perform',
    ]);
    await replayFrom('steps', 3);
    await durable.result('steps');
    expect(log).to.deep.equal(['not listed', 'asked']);
  });

  it('refuses bad input before anything is stored', async () => {
    const options = { id: 'bad', queue: QUEUE };
    const error = await rejectionOf(durable.start(Register, { user: 1 }, options));
    expect(error).to.be.instanceOf(UseCaseError);
    expect(error.context.errorResponse.issues.map(({ code }) => code)).to.eql(['not_present', 'unknown']);
    expect((await durable.run(Register, 'text', options)).httpStatus).to.equal(400);
    expect(await DBOS.getWorkflowStatus('bad')).to.equal(null);
    expect(log).to.deep.equal([]);
  });

  for (const queue of [undefined, QUEUE]) {
    it(`never starts an id twice, ${queue ? 'with' : 'without'} a queue`, async () => {
      const id = `twice-${queue}`;
      const start = (name: string) => durable.run(Register, { name }, { id, queue });
      const contexts = await Promise.all(['Ada', 'Ada', 'Ada', 'Ada'].map(start));
      contexts.push(await start('Ada'), await start('Bea'), await durable.result<Register>(id));
      expect(contexts.map(({ greeting }) => greeting)).to.deep.equal(Array(7).fill('Hello, Ada'));
      expect(log).to.deep.equal([`perform ${id}:0`, 'final']);
      expect((await rejectionOf(durable.start(Leaf, {}, { id }))).message).to.include('a run of Register');
    });
  }

  it('refuses one of two cases that start under one id at the same time', async () => {
    const id = 'contested';
    const starts = [durable.run(Register, { name: 'Ada' }, { id }), durable.run(Leaf, {}, { id })];
    const refused = (await Promise.allSettled(starts)).filter((each) => each.status === 'rejected');
    expect(refused).to.have.length(1);
    expect(refused[0].reason.message).to.include('belongs to a run of');
  });

  it('lets a hook start another run', async () => {
    during = (step) => durable.run(Leaf, {}, { id: step.idempotencyKey });
    await durable.run(Register, { name: 'Ada' }, { id: 'parent' });
    expect(await stepNames('parent:0')).to.deep.equal(['0 Leaf.perform']);
  });

  it('fails a run that invokes a case which is not listed, with rollback', async () => {
    during = (step) => step.invoke(NotListed);
    const error = await rejectionOf(durable.run(Register, { name: 'Ada' }));
    expect(error).to.be.instanceOf(DefinitionError);
    expect(error.message).to.match(/^NotListed is not in .*"useCases"/);
    expect(log.slice(1)).to.deep.equal(['rollback', 'final']);
  });

  it("does not take DBOS's cancellation for an exception: nothing rolls back, and the run can go on", async () => {
    during = async () => {
      during = () => undefined;
      await fromOutside(() => DBOS.cancelWorkflow('cancelled'));
      throw new Error('What a hook throws when it is cut off.');
    };
    const error = await rejectionOf(durable.run(Register, { name: 'Ada' }, { id: 'cancelled' }));
    expect(error).to.be.instanceOf(DbosErrors.DBOSAwaitedWorkflowCancelledError);
    expect(log).to.deep.equal(['perform cancelled:0']);

    await DBOS.resumeWorkflow('cancelled', { queueName: QUEUE });
    expect((await durable.result('cancelled')).completed).to.equal(true);
    expect(log).to.deep.equal(['perform cancelled:0', 'perform cancelled:0', 'final']);
  });

  it('stops a worker that has lost a run to another, without a rollback', async () => {
    during = async () => {
      during = () => undefined;
      await fromOutside(() =>
        DBOS.resumeWorkflow('lost', { queueName: QUEUE }).then(() => durable.result('lost')),
      );
    };
    expect((await durable.run(Register, { name: 'Ada' }, { id: 'lost' })).completed).to.equal(true);
    expect(log).to.deep.equal(['perform lost:0', 'perform lost:0', 'final']);
  });

  it('leaves its own running runs alone when asked to recover itself', async () => {
    during = async () => log.push(`recovered ${(await durable.recover(DBOS.executorID)).length}`);
    await durable.run(Register, { name: 'Ada' }, { id: 'own' });
    expect(log).to.deep.equal(['perform own:0', 'recovered 0', 'final']);
  });

  it('names the mistake in a call', async () => {
    const mistakes: [() => Promise<unknown>, string][] = [
      [() => durable.start(NotListed), 'NotListed is not in'],
      [() => durable.start(undefined as any), 'undefined is not in'],
      [() => durable.start(Leaf, {}, { queue: 'quack' }), 'There is no queue "quack"'],
      [() => durable.start(Leaf, {}, { id: '' }), '"id" must be a non-empty string'],
      [() => durable.start(Leaf, {}, { signal: 1 } as any), 'has no option "signal"'],
      [() => durable.result('nobody'), 'There is no durable run with the id "nobody"'],
      [() => durable.recover(undefined as any), 'executorID must be'],
      [async () => new DurableExecutor({ useCases: [Save] }), 'after DBOS.launch()'],
    ];
    for (const [call, words] of mistakes) expect((await rejectionOf(call())).message).to.include(words);
  });
});

describe('a DurableExecutor before DBOS is launched', () => {
  beforeEach(() => void (log = []));
  after(shutDown);

  class Sealed {
    #secret = 1;
    get secret() {
      return this.#secret;
    }
  }

  it('names the mistake in its options', () => {
    const mistakes: [unknown, string][] = [
      [undefined, 'options must be an object'],
      [{}, '"useCases" must be an array'],
      [{ useCases: [Sealed] }, 'Sealed is not a use case'],
      [{ useCases: [], classes: [Sealed] }, '#private fields'],
      [{ useCases: [], classes: [class Twin {}, class Twin {}] }, 'two classes named Twin'],
      [{ useCases: [], executor: new Executor(), given: [] }, 'give "given" to that'],
      [{ useCases: [], givn: [] }, 'has no option "givn"'],
    ];
    for (const [options, words] of mistakes)
      expect(() => new DurableExecutor(options as any)).to.throw(DefinitionError, words);
  });

  it('starts nothing, and shares no use case with another', async () => {
    const idle = new DurableExecutor({ useCases: [NotListed] });
    expect((await rejectionOf(idle.start(NotListed))).message).to.include('DBOS.launch()');
    expect(() => new DurableExecutor({ useCases: [NotListed] })).to.throw('two DurableExecutors');
    await shutDown();
    expect(() => new DurableExecutor({ useCases: [NotListed] })).not.to.throw();
  });

  it('can stand beside another, and be made anew after a shutdown', async () => {
    await shutDown();
    const config = await newConfig();
    for (const id of ['first launch', 'second launch']) {
      const one = new DurableExecutor({ useCases: [Leaf] });
      const other = new DurableExecutor({ useCases: [NotListed] });
      DBOS.setConfig(config);
      await DBOS.launch();
      expect((await one.run(Leaf, { id }, { id })).toHash()).to.deep.equal({ id });
      expect((await other.result(id)).id).to.equal(id);
      expect((await other.run(NotListed)).completed).to.equal(true);
      await DBOS.shutdown();
    }
  });
});
