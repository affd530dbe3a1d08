import { join } from 'node:path';
import { DBOS } from '@dbos-inc/dbos-sdk';
import { DurableExecutor } from 'casework/dbos';
import { reportHookCost } from './hook-cost';
import { reportThroughput } from './throughput';
import { launch, plans } from './workload';

/** PostgreSQL runs on this machine with its default settings, so each commit waits for the disk. */
export async function main(): Promise<void> {
  // The examples compile into another folder than the benchmark, so a relative import would miss them.
  const { startPostgres }: typeof import('../../examples/durable/postgres') = await import(
    join(__dirname, '../../../build/examples/durable/postgres.js')
  );
  const durable = new DurableExecutor({ useCases: [...plans.values()] });
  const postgres = await startPostgres();
  try {
    await launch(postgres.url, 'starter', []);
    await reportHookCost(durable);
    await reportThroughput(durable, postgres.url);
  } finally {
    await DBOS.shutdown();
    await postgres.stop();
  }
}
