import { Executor } from 'casework';
import { DECLINED_CARD, FakeGateway, FLAKY_CARD } from './fake-gateway';
import { PlaceOrder } from './place-order';
import { Shop } from './shop';

const carts = {
  'A good card': { card: 'tok_visa', items: [{ sku: 'kettle', quantity: 2 }] },
  'A lost answer': { card: FLAKY_CARD, items: [{ sku: 'kettle', quantity: 1 }] },
  'A declined card': { card: DECLINED_CARD, items: [{ sku: 'kettle', quantity: 1 }] },
  'Too many': { card: 'tok_visa', items: [{ sku: 'kettle', quantity: 3 }] },
  'Bad input': { card: 'tok_visa', items: [{ sku: 'kettle', quantity: 'two' }] },
};

async function main(): Promise<void> {
  const gateway = await FakeGateway.start();
  const shop = new Shop(gateway.url);
  const executor = new Executor(shop.executorOptions);
  try {
    await shop.products.add([{ sku: 'kettle', cents: 2500, stock: 5 }]);
    for (const [title, cart] of Object.entries(carts)) {
      const context = await executor.run(PlaceOrder, { email: 'buyer@example.com', ...cart });
      const outcome = context.completed ? `${context.order.totalCents} cents` : context.errorResponse.message;
      const { stock, orders, mails } = await shop.contents();
      console.log(`${title}: ${context.httpStatus}, ${outcome}`);
      console.log(
        `  stock ${stock.kettle}, charges ${gateway.charges.length}, orders ${orders.length}, mails ${mails.length}`,
      );
    }
  } finally {
    await shop.database.close();
    await gateway.stop();
  }
}

void main();
