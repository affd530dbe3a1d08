import { Sqlite } from '../sqlite';

interface Tables {
  products: { sku: string; cents: number; stock: number };
  reservations: { key: string; line: number; sku: string; quantity: number };
  orders: { id: string; email: string; cents: number; charge_id: string | null };
  order_lines: { order_id: string; line: number; sku: string; quantity: number; cents: number };
  mails: { key: string; recipient: string; text: string };
}

// The triggers make a reservation and its effect on the stock one statement.
const SCHEMA = `
  create table if not exists products (sku text primary key, cents integer not null,
    stock integer not null constraint in_stock check (stock >= 0));
  create table if not exists reservations (key text not null, line integer not null,
    sku text not null references products, quantity integer not null, primary key (key, line));
  create trigger if not exists reserve after insert on reservations
    begin update products set stock = stock - new.quantity where sku = new.sku; end;
  create trigger if not exists release after delete on reservations
    begin update products set stock = stock + old.quantity where sku = old.sku; end;
  create table if not exists orders (id text primary key, email text not null, cents integer not null,
    charge_id text);
  create table if not exists order_lines (order_id text not null references orders on delete cascade,
    line integer not null, sku text not null references products, quantity integer not null,
    cents integer not null, primary key (order_id, line));
  create table if not exists mails (key text primary key, recipient text not null, text text not null);
`;

/** Several processes can share one file. */
export class ShopDatabase extends Sqlite<Tables> {
  constructor(file?: string) {
    super(file, SCHEMA);
  }
}
