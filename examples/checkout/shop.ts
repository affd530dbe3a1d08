import 'reflect-metadata';
import type { ExecutorOptions } from 'casework';
import { container as rootContainer } from 'tsyringe';
import { ShopDatabase } from './database';
import { Payments } from './payments';
import { Products } from './services';

/** The checkout's services, on one SQLite file (in memory by default) and one gateway. */
export class Shop {
  readonly database: ShopDatabase;
  readonly products: Products;
  readonly executorOptions: Required<Pick<ExecutorOptions, 'container' | 'transaction'>>;

  constructor(gatewayUrl: string, file?: string) {
    this.database = new ShopDatabase(file);
    const container = rootContainer
      .createChildContainer()
      .registerInstance(ShopDatabase, this.database)
      .registerInstance(Payments, new Payments(gatewayUrl));
    this.products = container.resolve(Products);
    this.executorOptions = { container, transaction: this.database.transaction };
  }

  /** What the database holds. */
  async contents() {
    const { db } = this.database;
    const products = await db.selectFrom('products').selectAll().orderBy('sku').execute();
    return {
      stock: Object.fromEntries(products.map(({ sku, stock }) => [sku, stock])),
      orders: await db.selectFrom('orders').selectAll().orderBy('id').execute(),
      lines: await db.selectFrom('order_lines').selectAll().orderBy('order_id').orderBy('line').execute(),
      mails: await db.selectFrom('mails').selectAll().orderBy('key').execute(),
    };
  }
}
