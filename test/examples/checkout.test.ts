import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { BaseUseCase, checkPlan, Depends, Executor, toMermaid, UseCase, type Middleware } from 'casework';
import { failEachStep } from 'casework/testing';
import { expect } from 'chai';
import fc from 'fast-check';
import { DECLINED_CARD, FakeGateway, FLAKY_CARD } from '../../examples/checkout/fake-gateway';
import {
  ChargeCard,
  PlaceOrder,
  PriceCart,
  ReserveStock,
  SaveOrder,
} from '../../examples/checkout/place-order';
import { Shop } from '../../examples/checkout/shop';

const STOCK = { kettle: 1000, mug: 1000, sticker: 3 };
const input = { email: 'buyer@example.com', card: 'tok_visa', items: [{ sku: 'kettle', quantity: 2 }] };
const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);

describe('the checkout example', () => {
  let gateway: FakeGateway;
  let shop: Shop;
  let executor: Executor;
  const standingCharges = () => gateway.charges.filter(({ refunded }) => !refunded);

  async function expectUntouched() {
    expect(await shop.contents()).to.deep.equal({ stock: STOCK, orders: [], lines: [], mails: [] });
    expect(standingCharges(), 'charges').to.deep.equal([]);
  }

  beforeEach(async () => {
    gateway = await FakeGateway.start();
    shop = new Shop(gateway.url);
    executor = new Executor(shop.executorOptions);
    await shop.products.add([
      { sku: 'kettle', cents: 2500, stock: STOCK.kettle },
      { sku: 'mug', cents: 700, stock: STOCK.mug },
      { sku: 'sticker', cents: 0, stock: STOCK.sticker },
    ]);
  });

  afterEach(async () => {
    await shop.database.close();
    await gateway.stop();
  });

  it('keeps stock, charges and orders in balance when a third of 200 overlapping checkouts fail', async () => {
    const places = ['PriceCart', 'ReserveStock', 'ChargeCard', 'SaveOrder', 'PlaceOrder'].flatMap((step) => [
      `before ${step}`,
      `after ${step}`,
    ]);
    const item = fc.record({
      sku: fc.constantFrom('kettle', 'mug'),
      quantity: fc.integer({ min: 1, max: 3 }),
    });
    const cart = fc.record({
      items: fc.array(item, { minLength: 1, maxLength: 3 }),
      card: fc.constantFrom('tok_visa', 'tok_visa', FLAKY_CARD),
      place: fc.constantFrom(...places),
    });
    const carts = fc.sample(cart, { seed: 5, numRuns: 200 });
    const fail: Middleware = {
      async hook({ useCase, hook, context }, next) {
        if (hook === 'perform' && context.failAt === `before ${useCase.name}`)
          throw new Error(context.failAt);
        await next();
        if (hook === 'perform' && context.failAt === `after ${useCase.name}`) throw new Error(context.failAt);
      },
    };
    const failing = new Executor({ ...shop.executorOptions, middleware: [fail] });

    const results = await Promise.allSettled(
      carts.map(({ items, card, place }, index) => {
        const context = { failAt: index % 3 === 0 ? place : undefined };
        return failing.runOrThrow(PlaceOrder, { email: `${index}@example.com`, items, card }, { context });
      }),
    );

    const reasons = results.flatMap((each) => (each.status === 'rejected' ? [each.reason.message] : []));
    const placed = results.flatMap((each) => (each.status === 'fulfilled' ? [each.value.order] : []));
    expect(placed).to.have.length(133);
    expect([...new Set(reasons)]).to.have.members(places);

    const { stock, orders, lines, mails } = await shop.contents();
    expect(orders.map(({ id, cents }) => [id, cents])).to.have.deep.members(
      placed.map(({ id, totalCents }) => [id, totalCents]),
    );
    expect(standingCharges().map(({ id, cents }) => [id, cents])).to.have.deep.members(
      orders.map(({ charge_id, cents }) => [charge_id, cents]),
    );
    expect(mails.map(({ recipient }) => recipient)).to.have.members(placed.map(({ email }) => email));
    for (const sku of ['kettle', 'mug']) {
      const count = (all: readonly { sku: string; quantity: number }[]) =>
        sum(all.filter((line) => line.sku === sku).map(({ quantity }) => quantity));
      expect(count(lines)).to.equal(count(placed.flatMap((order) => order.lines)));
      expect(stock[sku] + count(lines)).to.equal(STOCK[sku]);
    }
  });

  it('never sells more than it has, and charges nothing for a free order', async () => {
    const free = { email: input.email, items: [{ sku: 'sticker', quantity: 1 }] };
    const contexts = await Promise.all(Array.from({ length: 5 }, () => executor.run(PlaceOrder, free)));
    expect(contexts.map(({ httpStatus }) => httpStatus)).to.have.members([201, 201, 201, 409, 409]);
    expect((await shop.contents()).stock.sticker).to.equal(0);
    expect(gateway.charges).to.deep.equal([]);
  });

  it('changes nothing for a declined card, an unknown product or a cart that is partly short', async () => {
    const statusOf = async (change: object) =>
      (await executor.run(PlaceOrder, { ...input, ...change })).status;
    expect(await statusOf({ card: DECLINED_CARD })).to.equal('payment_required');
    expect(await statusOf({ items: [{ sku: 'piano', quantity: 1 }] })).to.equal('not_found');
    expect(await statusOf({ items: [...input.items, { sku: 'sticker', quantity: 4 }] })).to.equal('conflict');
    await expectUntouched();
  });

  it('passes checkPlan and failEachStep', async () => {
    checkPlan(PlaceOrder);
    let checks = 0;
    await failEachStep(PlaceOrder, { executor, input, check: () => (checks++, expectUntouched()) });
    expect(checks).to.equal(10);
  });

  it('fails failEachStep once a rollback is forgotten', async () => {
    @UseCase()
    class ChargeForGood extends ChargeCard {
      async rollback() {}
    }
    @UseCase()
    @Depends(PriceCart, ReserveStock, ChargeForGood, SaveOrder)
    class Forgetful extends BaseUseCase {}

    const error = await failEachStep(Forgetful, { executor, input, check: expectUntouched }).catch((e) => e);
    expect(error.message).to.match(/^With a failure after ChargeForGood\.perform, the check failed: charges/);
  });

  it('shows its plan in its README', () => {
    const [, diagram] = /```mermaid\n(.*?)```/s.exec(readFileSync('examples/checkout/README.md', 'utf8'))!;
    expect(diagram.trim()).to.equal(toMermaid(PlaceOrder).trim());
  });

  it('prints what its README says', async () => {
    const main = require.resolve('../../examples/checkout/main');
    const { stdout } = await promisify(execFile)(process.execPath, [main]);
    expect(stdout).to.include('A good card: 201');
    expect(readFileSync('examples/checkout/README.md', 'utf8')).to.include(stdout);
  });
});
