import { AsyncLocalStorage } from 'node:async_hooks';
import type { TransactionRunner } from 'casework';
import { Kysely, SqliteDialect, type SqliteDatabase } from 'kysely';
import Libsql from 'libsql';

/**
 * An embedded SQLite database whose repositories join the transaction of the run that calls them.
 *
 * SQLite has one writer, and Kysely lends its one connection to a transaction until that ends. So the queries of
 * overlapping runs wait their turn: they never see, or get rolled back with, the writes of another run.
 *
 * @example
 * const sqlite = new Sqlite<Tables>('shop.db');
 * const executor = new Executor({ transaction: sqlite.transaction });
 * await sqlite.db.selectFrom('orders').selectAll().execute();
 */
export class Sqlite<Tables> {
  readonly #root: Kysely<Tables>;
  readonly #current = new AsyncLocalStorage<{ open?: Kysely<Tables> }>();

  /** `schema` is SQL to run first, such as `create table if not exists` statements. */
  constructor(file = ':memory:', schema = '') {
    const database = new Libsql(file);
    database.exec('pragma busy_timeout = 5000; pragma journal_mode = wal; pragma foreign_keys = on');
    database.exec(schema);
    // libsql has better-sqlite3's API, but types its parameters more narrowly than Kysely does.
    this.#root = new Kysely({ dialect: new SqliteDialect({ database: database as SqliteDatabase }) });
  }

  /** The caller's transaction if it is in one, else the database. Read it for each query: do not keep it. */
  get db(): Kysely<Tables> {
    return this.#current.getStore()?.open ?? this.#root;
  }

  /** For the executor's `transaction` option. A run started inside a transaction is refused, as it would wait for ever. */
  readonly transaction: TransactionRunner = (work) => {
    if (this.db.isTransaction) throw new Error('A transaction is already open here: use invoke to join it.');
    return this.#root.transaction().execute(async (open) => {
      const store: { open?: Kysely<Tables> } = { open };
      try {
        await this.#current.run(store, work, open);
      } finally {
        store.open = undefined; // a timer set during the transaction may outlive it
      }
    });
  };

  close(): Promise<void> {
    return this.#root.destroy();
  }
}
