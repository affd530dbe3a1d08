import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { DBOS } from '@dbos-inc/dbos-sdk';
import type { DurableExecutor } from 'casework/dbos';
import { answerOf } from '../race';
import { median, table } from '../report';
import { plans, QUEUE, QUEUED_HOOKS } from './workload';

const RUNS = 300;
const ROUNDS = 3;
const CONCURRENCY = 16;

export async function reportThroughput(durable: DurableExecutor, url: string): Promise<void> {
  const rates = new Map<number, number[]>([1, 2].map((workers) => [workers, []]));
  for (let round = 0; round < ROUNDS; round++)
    for (const [workers, measured] of rates) measured.push(await runsPerSecond(durable, url, workers));
  table(
    `Draining ${RUNS} queued runs of ${QUEUED_HOOKS} hooks, ${CONCURRENCY} at a time on each worker`,
    ['Workers', 'Runs a second'],
    [...rates].map(([workers, measured]) => [workers, median(measured)]),
  );
}

/** The queue is filled while it is shut, and timed by DBOS's own marks from the first dequeue to the last end. */
async function runsPerSecond(durable: DurableExecutor, url: string, count: number): Promise<number> {
  const queue = await DBOS.registerQueue(QUEUE, { minPollingIntervalMs: 10 });
  await queue.setWorkerConcurrency(0);
  const workers = Array.from({ length: count }, () => fork(require.resolve('./worker')));
  const exits = workers.map((worker) => once(worker, 'exit'));
  try {
    await Promise.all(workers.map((worker) => (worker.send(url), answerOf(worker))));
    const starts = Array.from({ length: RUNS }, () => durable.start(plans.get(QUEUED_HOOKS)!, {}, { queue }));
    const workflowIDs = (await Promise.all(starts)).map(({ id }) => id);
    await queue.setWorkerConcurrency(CONCURRENCY);
    const isBusy = async () => (await DBOS.listQueuedWorkflows({ queueName: QUEUE, limit: 1 })).length > 0;
    while (workers.every(({ connected }) => connected) && (await isBusy())) await sleep(200);

    const ended = await DBOS.listWorkflows({ workflowIDs, status: 'SUCCESS' });
    if (ended.length !== RUNS) throw new Error(`Only ${ended.length} of ${RUNS} runs ended.`);
    const first = Math.min(...ended.map(({ dequeuedAt }) => dequeuedAt!));
    return (RUNS * 1000) / (Math.max(...ended.map(({ completedAt }) => completedAt!)) - first);
  } finally {
    for (const worker of workers) worker.kill();
    await Promise.all(exits);
  }
}
