import { DBOS } from '@dbos-inc/dbos-sdk';
import type { Middleware } from 'casework';
import { DurableExecutor } from 'casework/dbos';
import { Order } from '../checkout/order';
import { PlaceOrder } from '../checkout/place-order';
import { Shop } from '../checkout/shop';

export interface WorkerSettings {
  databaseUrl: string;
  gatewayUrl: string;
  shopFile: string;
  /** Names both the worker and its one run. */
  id: string;
  /** The worker is killed when this case's `perform` has done its work, before that is recorded. */
  dieAfter?: string;
}

async function work({ databaseUrl, gatewayUrl, shopFile, id, dieAfter }: WorkerSettings): Promise<void> {
  const reportOrDie: Middleware = {
    async hook({ useCase, hook }, next) {
      await next();
      await new Promise((written) => process.stdout.write(`  ${useCase.name}.${hook}\n`, written));
      if (useCase.name === dieAfter) process.kill(process.pid, 'SIGKILL');
    },
  };
  const shop = new Shop(gatewayUrl, shopFile);
  const durable = new DurableExecutor({
    ...shop.executorOptions,
    useCases: [PlaceOrder],
    classes: [Order],
    middleware: [reportOrDie],
  });

  DBOS.setConfig({
    name: 'casework-example',
    systemDatabaseUrl: databaseUrl,
    systemDatabaseSchemaName: 'casework_example',
    executorID: id,
    logLevel: 'error',
  });
  await DBOS.launch(); // resumes what this executorID left unfinished

  // The id has the restarted worker wait for the first run, not start a second.
  const input = { email: 'buyer@example.com', card: 'tok_visa', items: [{ sku: 'kettle', quantity: 2 }] };
  const context = await durable.run(PlaceOrder, input, { id });
  console.log(`  ${context.httpStatus}, ${context.order?.totalCents} cents`);

  await DBOS.shutdown();
  await shop.database.close();
}

process.once('message', (settings: WorkerSettings) => {
  process.disconnect();
  work(settings).catch((error: unknown) => {
    console.error(`  ${String(error)}`);
    process.exit(1);
  });
});
