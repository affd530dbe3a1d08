// A worker process that runs the checkout, logs each hook to a file, and dies where it is told to.
import { appendFileSync } from 'node:fs';
import { DBOS, type DBOSConfig } from '@dbos-inc/dbos-sdk';
import type { Middleware } from 'casework';
import { DurableExecutor, type DurableExecutorOptions } from 'casework/dbos';
import { Order } from '../../examples/checkout/order';
import { PlaceOrder } from '../../examples/checkout/place-order';
import { Shop } from '../../examples/checkout/shop';

export interface Job {
  config: DBOSConfig;
  gatewayUrl: string;
  shopFile: string;
  logFile: string;
  /** A run to start here. */
  run?: { id: string; input: object; fails: boolean };
  /** Such as `leave ChargeCard.perform`, or `commit`, and how often it is passed before. */
  dieAt?: { place: string; after: number };
}

/** One line of the log. */
export interface Entry {
  id: string;
  place: string;
  worker: string;
}

export function checkoutOptions(shop: Shop, logFile: string, dieAt?: Job['dieAt']): DurableExecutorOptions {
  let passes = 0;
  function reach(place: string) {
    const entry: Entry = { id: DBOS.workflowID!, place, worker: DBOS.executorID };
    appendFileSync(logFile, `${JSON.stringify(entry)}\n`);
    if (place === dieAt?.place && passes++ === dieAt.after) process.kill(process.pid, 'SIGKILL');
  }
  const watch: Middleware = {
    async hook({ useCase, hook, context }, next) {
      reach(`enter ${useCase.name}.${hook}`);
      await next();
      reach(`leave ${useCase.name}.${hook}`);
      if (context.fails && useCase === PlaceOrder) throw new RangeError('The last step fails.');
    },
  };
  return {
    container: shop.executorOptions.container,
    transaction: async (work) => {
      await shop.executorOptions.transaction(work);
      reach('commit');
    },
    useCases: [PlaceOrder],
    classes: [Order],
    middleware: [watch],
  };
}

async function work({ config, gatewayUrl, shopFile, logFile, run, dieAt }: Job) {
  const durable = new DurableExecutor(checkoutOptions(new Shop(gatewayUrl, shopFile), logFile, dieAt));
  DBOS.setConfig({ ...config, logger: undefined, logLevel: 'error' });
  await DBOS.launch();
  process.send!('ready');
  if (run) await durable.start(PlaceOrder, run.input, { id: run.id, context: { fails: run.fails } });
}

if (require.main === module) {
  process.once('message', work);
  process.once('disconnect', () => process.exit());
}
