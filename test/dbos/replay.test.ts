// State that only a rare plan reads again after a crash. The random graphs cover the rest.
import {
  Attribute,
  BaseUseCase,
  Depends,
  Executor,
  parallel,
  required,
  string,
  UseCase,
  when,
  type Context,
} from 'casework';
import type { DurableExecutor } from 'casework/dbos';
import { DBOS } from '@dbos-inc/dbos-sdk';
import { expect } from 'chai';
import { launch, newConfig, replayFrom, shutDown, stepNames } from './launch';

let log: { line: string; step: number }[] = [];
const note = (line: string) => log.push({ line, step: DBOS.stepID! });
const keyOf = (step: BaseUseCase) => step.idempotencyKey.replace(/^[^:]*/, '');

@UseCase()
class Plain extends BaseUseCase {
  perform() {
    note(`perform ${keyOf(this)}`);
  }
  rollback() {
    note(`rollback ${keyOf(this)} ${this.transactionRolledBack} ${JSON.stringify(this.input)}`);
  }
  final() {
    note(`final ${keyOf(this)} ${this.performed}`);
  }
}
@UseCase()
class Refuses extends Plain {
  perform() {
    this.error('no');
  }
}

class Gift {
  @Attribute(string(), required) card!: string;
  @Attribute(string(), required) text!: string;
}
@UseCase({ input: Gift })
class Wrap extends Plain {}

@UseCase()
@Depends(Plain, when(() => true, Wrap))
class InputInABranch extends Plain {}

@UseCase()
class InputOfAnInvoke extends Plain {
  async perform() {
    for (const text of ['first', 'second']) {
      Object.assign(this.context, { card: 'x', text });
      await this.invoke(Wrap);
    }
    this.abort();
  }
}

@UseCase()
class InvokesInEachHook extends Plain {
  setup() {
    return this.invoke(Plain);
  }
  perform() {
    return this.invoke(Plain);
  }
}

@UseCase({ transactional: true, retry: { attempts: 2, delayMs: 0 } })
@Depends(Plain)
class RepeatedTransaction extends Plain {
  perform() {
    throw new Error('always');
  }
}

@UseCase({ once: true })
class Once extends Plain {
  setup() {
    note('setup once');
  }
}
@UseCase()
class InvokesOnce extends Plain {
  setup() {
    return this.invoke(Once);
  }
}
@UseCase()
@Depends(InvokesOnce, Once, Refuses)
class OnceFromASetup extends Plain {}

@UseCase({ silenceDependenciesAbort: true })
@Depends(parallel(Refuses), Plain)
class Silences extends Plain {}
@UseCase()
@Depends(Silences, Plain)
class Silenced extends Plain {}

const plans = [
  InputInABranch,
  InputOfAnInvoke,
  InvokesInEachHook,
  RepeatedTransaction,
  OnceFromASetup,
  Silenced,
];

describe('a durable run that is replayed from each of its steps', () => {
  const options = { transaction: (work: () => Promise<void>) => work() };
  let durable: DurableExecutor;
  before(async () => {
    durable = await launch(await newConfig(), { ...options, useCases: [...plans, Plain, Wrap, Once] });
  });
  after(shutDown);

  async function observe(run: () => Promise<unknown>) {
    log = [];
    const ending = await run().then((context) => (context as Context).errorResponse, String);
    return { ending, lines: log.map(({ line }) => line), log };
  }

  for (const useCase of plans) {
    it(`does what it does in process: ${useCase.name}`, async () => {
      const [id, input] = [useCase.name, useCase === InputInABranch ? { card: 'x' } : {}];
      const { ending, lines } = await observe(() => new Executor(options).run(useCase, input));
      const first = await observe(() => durable.run(useCase, input, { id }));
      expect(lines).to.have.length.above(3);
      expect(first).to.deep.include({ ending, lines });

      for (const step of (await stepNames(id)).keys()) {
        const replayed = await observe(() => replayFrom(id, step).then(() => durable.result(id)));
        expect(replayed).to.deep.include({ ending, log: first.log.filter((entry) => entry.step >= step) });
      }
    });
  }
});
