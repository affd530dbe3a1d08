// One PostgreSQL for all the durable tests, and DBOS in the tests' own process.
import { randomUUID } from 'node:crypto';
import { DBOS, type DBOSConfig } from '@dbos-inc/dbos-sdk';
import { DurableExecutor, type DurableExecutorOptions } from 'casework/dbos';
import { startPostgres, type Postgres } from '../../examples/durable/postgres';

export const QUEUE = 'quick';

let postgres: Promise<Postgres> | undefined;

after(async () => (await postgres)?.stop());

export async function databaseUrl(): Promise<string> {
  return (await (postgres ??= startPostgres(['fsync=off']))).url;
}

/** A schema of its own, so that no test resumes the runs of another. */
export async function newConfig(): Promise<DBOSConfig> {
  const quiet = { info() {}, debug() {}, warn() {}, error() {} };
  return {
    name: 'casework-test',
    systemDatabaseUrl: await databaseUrl(),
    systemDatabaseSchemaName: `test_${randomUUID().slice(0, 8)}`,
    logger: quiet,
  };
}

/** Starts the process's DBOS afresh, as a deployment would. */
export async function launch(config: DBOSConfig, options: DurableExecutorOptions): Promise<DurableExecutor> {
  await shutDown();
  const durable = new DurableExecutor(options);
  DBOS.setConfig(config);
  await DBOS.launch();
  await DBOS.registerQueue(QUEUE, { minPollingIntervalMs: 10 });
  return durable;
}

export function shutDown(): Promise<void> {
  return DBOS.shutdown({ deregister: true });
}

/** Leaves a finished run as a crash before this step would have, and lets it go on. */
export async function replayFrom(id: string, startStep: number): Promise<void> {
  await DBOS.rewindWorkflow(id, { startStep, queueName: QUEUE });
}

export async function stepNames(id: string): Promise<string[]> {
  return (await DBOS.listWorkflowSteps(id))!.map(({ name }) => name);
}

export function rejectionOf(promise: Promise<unknown>): Promise<any> {
  return promise.then(
    () => Promise.reject(new Error('Expected a rejection.')),
    (error) => error,
  );
}
