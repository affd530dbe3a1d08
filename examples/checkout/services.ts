// Each write takes a key, and doing it again under the same key changes nothing.
import { injectable } from 'tsyringe';
import { ShopDatabase } from './database';
import type { CartItem, Order } from './order';

@injectable()
export class Products {
  constructor(private readonly database: ShopDatabase) {}

  async add(products: { sku: string; cents: number; stock: number }[]): Promise<void> {
    await this.database.db.insertInto('products').values(products).execute();
  }

  async pricesOf(skus: string[]): Promise<Map<string, number>> {
    const rows = await this.database.db.selectFrom('products').selectAll().where('sku', 'in', skus).execute();
    return new Map(rows.map(({ sku, cents }) => [sku, cents]));
  }

  /** Takes all the items, or none if one is short. */
  async reserve(key: string, items: readonly CartItem[]): Promise<boolean> {
    try {
      await this.database.db
        .insertInto('reservations')
        .values(items.map(({ sku, quantity }, line) => ({ key, line, sku, quantity })))
        .onConflict((conflict) => conflict.doNothing())
        .execute();
      return true;
    } catch (error) {
      if (error instanceof Error && error.message.includes('in_stock')) return false;
      throw error;
    }
  }

  async release(key: string): Promise<void> {
    await this.database.db.deleteFrom('reservations').where('key', '=', key).execute();
  }
}

@injectable()
export class Orders {
  constructor(private readonly database: ShopDatabase) {}

  async save({ id, email, lines, totalCents }: Order, chargeId: string | undefined): Promise<void> {
    await this.database.db
      .insertInto('orders')
      .values({ id, email, cents: totalCents, charge_id: chargeId ?? null })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    await this.database.db
      .insertInto('order_lines')
      .values(lines.map((each, line) => ({ ...each, order_id: id, line })))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }

  async remove(id: string): Promise<void> {
    await this.database.db.deleteFrom('orders').where('id', '=', id).execute();
  }
}

/** Stands in for a mail service: what it sends lands in a table. */
@injectable()
export class Mailer {
  constructor(private readonly database: ShopDatabase) {}

  async send(key: string, recipient: string, text: string): Promise<void> {
    await this.database.db
      .insertInto('mails')
      .values({ key, recipient, text })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}
