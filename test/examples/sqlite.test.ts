import { setImmediate } from 'node:timers/promises';
import { Attribute, BaseUseCase, Executor, integer, required, UseCase } from 'casework';
import { expect } from 'chai';
import { Sqlite } from '../../examples/sqlite';

describe('the SQLite database of the examples', () => {
  let sqlite: Sqlite<{ rows: { n: number | null } }>;
  const insert = (n) => sqlite.db.insertInto('rows').values({ n }).returningAll().execute();
  const stored = async () =>
    (await sqlite.db.selectFrom('rows').select('n').orderBy('n').execute()).map(({ n }) => n);

  beforeEach(() => (sqlite = new Sqlite(':memory:', 'create table rows (n integer)')));
  afterEach(() => sqlite.close());

  it('keeps every committed write, and no other, when runs overlap', async () => {
    @UseCase({ transactional: true })
    class KeepEven extends BaseUseCase {
      @Attribute(integer(), required) declare n: number;

      async perform() {
        await insert(this.n);
        await setImmediate();
        if (this.n % 2) this.error('odd');
      }
    }
    const executor = new Executor({ transaction: sqlite.transaction });
    await Promise.all([1, 2, 3, 4, 5].flatMap((n) => [executor.run(KeepEven, { n }), insert(n * 10)]));
    expect(await stored()).to.eql([2, 4, 10, 20, 30, 40, 50]);
  });

  it('sends work that outlives its transaction to the database', async () => {
    let late;
    await sqlite.transaction(async () => void (late = setImmediate().then(() => insert(null))));
    await late;
    expect(await stored()).to.eql([null]);
  });

  it('refuses a transaction inside another, which would wait for ever', async () => {
    const nested = sqlite.transaction(async () => void (await sqlite.transaction(async () => undefined)));
    expect(await nested.then(undefined, String)).to.include('already open');
  });
});
