// The classes that format-1*.json were recorded with. None may change: runs in flight hold such records.
import {
  Attribute,
  BaseUseCase,
  ContextWriter,
  custom,
  Depends,
  parallel,
  required,
  string,
  UseCase,
  when,
} from 'casework';
import type { DurableExecutorOptions } from 'casework/dbos';

export const log: unknown[] = [];

export class Ticket {
  constructor(readonly seat: number) {}
}
export class SoldOut extends Error {}
export class Guest {
  @Attribute(string(), required) name!: string;
}

export const samples = () => [
  ...[undefined, null, true, 1.5, NaN, -0, 10n, 'text', new Date(5), /a/g, new URL('https://example.com/')],
  ...[new Map([[1, 2]]), new Set([3]), Buffer.from('ab'), new Uint8Array([4]), Object.create(null), { a: 1 }],
];

@UseCase({ once: true })
class Authorize extends BaseUseCase {
  @Attribute(custom((euros) => Number(euros) * 100), required) declare price: number;
  perform() {
    log.push('authorize');
    this.context.samples = samples();
    this.context.draft = true;
  }
}

@UseCase()
@Depends(Authorize)
class Hold extends BaseUseCase {
  @ContextWriter() declare ticket: Ticket;
  perform() {
    this.ticket = new Ticket((this.ticket?.seat ?? 0) + 1);
  }
  rollback() {
    log.push(['release', this.ticket, this.idempotencyKey]);
  }
}

@UseCase({ transactional: true })
class HoldTwo extends BaseUseCase {
  async perform() {
    await this.invoke(Hold);
    await this.invoke(Hold);
    delete this.context.draft;
  }
}

@UseCase({ input: Guest })
@Depends(parallel(Authorize), when(() => true, HoldTwo))
export class Book extends BaseUseCase<Guest> {
  async perform() {
    await this.invoke(Hold);
    this.failure('conflict', 'sold out');
    throw Object.assign(new SoldOut('no seats'), { stack: 'at the box office' });
  }
  final() {
    log.push(['final', this.input, this.context.attributes, this.context.errorResponse]);
  }
}

export class Party extends Guest {
  @Attribute(string(), required) table!: string;
}

@UseCase({ once: true })
class Skips extends BaseUseCase {
  setup() {
    this.skip();
  }
}

@UseCase({ input: Party })
class Seat extends BaseUseCase {
  perform() {
    this.error('taken');
  }
  rollback() {
    throw Object.assign(new SoldOut('no refund'), { stack: 'at the box office' });
  }
}

/** The state that Book leaves out: a postponed input, silence, a skip and a rollback that throws. */
@UseCase({ silenceDependenciesAbort: true })
@Depends(parallel(Authorize), when((context) => (context.table = 'A'), Seat))
export class Rebook extends BaseUseCase {
  setup() {
    return this.invoke(Skips);
  }
}

export const options: DurableExecutorOptions = {
  useCases: [Book, Hold, Rebook, Skips],
  classes: [Ticket, SoldOut],
  transaction: (work) => work(),
};
