import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DBOS, type DBOSConfig } from '@dbos-inc/dbos-sdk';
import type { DurableExecutor } from 'casework/dbos';
import { expect } from 'chai';
import { FakeGateway } from '../../examples/checkout/fake-gateway';
import { Order } from '../../examples/checkout/order';
import { PlaceOrder } from '../../examples/checkout/place-order';
import { Shop } from '../../examples/checkout/shop';
import { checkoutOptions, type Entry, type Job } from './checkout-worker';
import { launch, newConfig, QUEUE, shutDown } from './launch';

describe('durable checkouts whose worker is killed', function () {
  this.timeout(240_000);
  let folder: string;
  let config: DBOSConfig;
  let gateway: FakeGateway;
  let shop: Shop;
  let durable: DurableExecutor;
  const workers: ChildProcess[] = [];

  beforeEach(async () => {
    folder = mkdtempSync(join(tmpdir(), 'casework-crashes-'));
    config = await newConfig();
    gateway = await FakeGateway.start();
    shop = new Shop(gateway.url, join(folder, 'shop.db'));
    const own = { ...config, executorID: 'survivor', listenQueues: [QUEUE] };
    durable = await launch(own, checkoutOptions(shop, join(folder, 'log')));
  });

  afterEach(async () => {
    const living = workers.splice(0).filter((worker) => worker.kill('SIGKILL'));
    await Promise.all(living.map((worker) => once(worker, 'exit')));
    await shutDown();
    await shop.database.close();
    await gateway.stop();
    rmSync(folder, { recursive: true });
  });

  function startWorker(own: Partial<DBOSConfig>, job: Pick<Job, 'run' | 'dieAt'> = {}) {
    const worker = fork(join(__dirname, 'checkout-worker.js'), { execArgv: ['--no-deprecation'] });
    const files = { shopFile: join(folder, 'shop.db'), logFile: join(folder, 'log') };
    worker.send({ ...job, ...files, config: { ...config, ...own }, gatewayUrl: gateway.url } satisfies Job);
    workers.push(worker);
    return { ready: once(worker, 'message'), signal: once(worker, 'exit').then(([, signal]) => signal) };
  }

  const log = (): Entry[] =>
    readFileSync(join(folder, 'log'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const cartOf = (sku: string) => ({
    email: 'a@example.com',
    card: 'tok_visa',
    items: [{ sku, quantity: 2 }],
  });

  it('end as an uninterrupted run does, wherever it is killed, and repeat no finished hook', async () => {
    // Each run buys a product of its own, at a price of its own.
    const prices = new Map<string, number>();
    async function prepare(id: string, fails: boolean) {
      const cents = prices.size + 1;
      prices.set(id, cents);
      await shop.products.add([{ sku: id, cents, stock: 5 }]);
      return { id, fails, input: cartOf(id) };
    }
    async function worldOf(id: string) {
      const ending = await durable.result<PlaceOrder>(id).then(
        ({ status, order }) => [status, order instanceof Order],
        (error) => [error.constructor, error.message],
      );
      const { stock, orders, lines, mails } = await shop.contents();
      const charges = gateway.charges.filter(({ cents }) => cents === 2 * prices.get(id)!);
      return {
        ending,
        stock: stock[id],
        refunded: charges.map(({ refunded }) => refunded),
        ordersWithCharge: orders
          .filter((order) => order.id.startsWith(`${id}:`))
          .map((order) => order.charge_id === charges[0].id),
        lines: lines.filter(({ sku }) => sku === id).length,
        mails: mails.filter(({ key }) => key.startsWith(`${id}:`)).length,
      };
    }
    const placesOf = (id: string) => log().flatMap((entry) => (entry.id === id ? [entry.place] : []));
    async function uninterrupted(fails: boolean) {
      const { id, input } = await prepare(fails ? 'failing' : 'passing', fails);
      await durable.start(PlaceOrder, input, { id, context: { fails } });
      return { fails, world: await worldOf(id), places: placesOf(id) };
    }

    const passing = await uninterrupted(false);
    const failing = await uninterrupted(true);
    expect(passing.world).to.deep.equal({
      ending: ['created', true],
      ...{ stock: 3, refunded: [false], ordersWithCharge: [true], lines: 1, mails: 1 },
    });
    expect(failing.world).to.deep.equal({
      ending: [RangeError, 'The last step fails.'],
      ...{ stock: 5, refunded: [true], ordersWithCharge: [], lines: 0, mails: 0 },
    });
    const deaths = [
      ...passing.places.map((place) => ({ place, model: passing })),
      ...failing.places
        .filter((place) => place.endsWith('rollback'))
        .map((place) => ({ place, model: failing })),
    ];
    expect(deaths, 'both ends of nine hooks, and the commit').to.have.length(19);

    const left = deaths.entries();
    async function killInTurn() {
      for (const [index, { place, model }] of left) {
        const run = await prepare(`run-${index}`, model.fails);
        const worker = startWorker(
          { executorID: run.id, listenQueues: [] },
          { run, dieAt: { place, after: 0 } },
        );
        expect(await worker.signal).to.equal('SIGKILL');
      }
    }
    await Promise.all([killInTurn(), killInTurn()]);
    // Only now, as a worker that is about to die would take recovered runs too.
    for (const index of deaths.keys()) expect(await durable.recover(`run-${index}`)).to.eql([`run-${index}`]);

    for (const [index, { place, model }] of deaths.entries()) {
      expect(await worldOf(`run-${index}`), place).to.deep.equal(model.world);
      const death = model.places.indexOf(place);
      const hookStart = model.places.findLastIndex((each, at) => at <= death && each.startsWith('enter'));
      expect(placesOf(`run-${index}`), place).to.deep.equal([
        ...model.places.slice(0, death + 1),
        ...model.places.slice(hookStart),
      ]);
    }
  });

  it('end exactly once each, when two workers drain 200 queued runs and one is killed', async () => {
    const concurrency = 8;
    await shop.products.add([{ sku: 'kettle', cents: 100, stock: 1000 }]);
    const queue = await DBOS.registerQueue('orders', {
      workerConcurrency: concurrency,
      minPollingIntervalMs: 20,
    });
    const dieAt = { place: 'leave ChargeCard.perform', after: 20 };
    const doomed = startWorker({ executorID: 'doomed', listenQueues: ['orders'] }, { dieAt });
    const steady = startWorker({ executorID: 'steady', listenQueues: ['orders'] });
    await Promise.all([doomed.ready, steady.ready]);

    const ids = Array.from({ length: 200 }, (_, index) => `order-${index}`);
    await Promise.all(ids.map((id) => durable.start(PlaceOrder, cartOf('kettle'), { id, queue })));
    expect(await doomed.signal).to.equal('SIGKILL');
    const recovered = await durable.recover('doomed');
    expect(recovered).to.have.length.within(1, concurrency);
    for (const id of ids) expect((await durable.result(id)).status).to.equal('created');

    const { stock, orders, mails } = await shop.contents();
    expect([stock.kettle, orders.length, mails.length, gateway.charges.length]).to.eql([600, 200, 200, 200]);
    const entries = log().filter(({ place }) => place.startsWith('enter'));
    expect([...new Set(entries.map(({ worker }) => worker))]).to.have.members(['doomed', 'steady']);
    for (const id of ids) {
      const hooks = entries.filter((entry) => entry.id === id).map(({ place }) => place);
      expect(new Set(hooks).size, id).to.equal(6);
      expect(hooks.length - 6, `hooks of ${id} that ran again`).to.be.at.most(recovered.includes(id) ? 1 : 0);
    }
  });
});
