// The cost of a durable hook beside a bare DBOS step, and the runs a second of one and two workers.
// After `npx tsc -b examples`: node bench/durable/index.mjs [--json].
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { DBOS } from '@dbos-inc/dbos-sdk';
import { DurableExecutor } from 'casework/dbos';
import { startPostgres } from '../../build/examples/durable/postgres.js';
import { bareWorkflow, launch, planOf, QUEUE } from './workload.mjs';

process.noDeprecation = true; // pg warns of how DBOS calls it

const ROUNDS = 31;
const HOOKS_IN_A_ROUND = 20;
const QUEUED = { hooks: 5, runs: 200, rounds: 3, workerConcurrency: 16 };
const SHAPES = [
  { hooks: 1, objects: 0 },
  { hooks: 5, objects: 0 },
  { hooks: 20, objects: 0 },
  { hooks: 20, objects: 100 },
  { hooks: 20, objects: 1000 },
];

const plans = new Map(SHAPES.map(({ hooks }) => [hooks, planOf(hooks)]));
const durable = new DurableExecutor({ useCases: [...plans.values()] });
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** Whole runs are timed, so a hook's cost includes its share of starting the run and storing the outcome. */
async function measureHook({ hooks, objects }) {
  const rows = Array.from({ length: objects }, (_, id) => ({ id, name: `row ${id}`, cents: id * 100 }));
  const sides = {
    bare: () => bareWorkflow(hooks, { rows }),
    casework: () => durable.run(plans.get(hooks), {}, { context: { rows } }),
  };
  async function msPerHook(side) {
    const started = performance.now();
    for (let done = 0; done < HOOKS_IN_A_ROUND; done += hooks) {
      if ((await sides[side]())[`value${hooks - 1}`] !== hooks - 1) throw new Error(`${side} went wrong.`);
    }
    return (performance.now() - started) / HOOKS_IN_A_ROUND;
  }

  const rounds = [];
  for (let round = -2; round < ROUNDS; round++) {
    const times = {};
    for (const side of round % 2 ? ['bare', 'casework'] : ['casework', 'bare'])
      times[side] = await msPerHook(side);
    if (round >= 0) rounds.push(times); // the first two warm up
  }
  return {
    hooks,
    objects,
    bareMs: median(rounds.map(({ bare }) => bare)),
    caseworkMs: median(rounds.map(({ casework }) => casework)),
    ratio: median(rounds.map(({ bare, casework }) => casework / bare)),
  };
}

/** The queue is filled while it is shut, and timed by DBOS's own marks from the first dequeue to the last end. */
async function runsPerSecond(url, count) {
  const { hooks, runs, workerConcurrency } = QUEUED;
  const queue = await DBOS.registerQueue(QUEUE, { workerConcurrency, minPollingIntervalMs: 10 });
  await queue.setWorkerConcurrency(0);
  const workers = Array.from({ length: count }, (_, index) => {
    const worker = fork(new URL('worker.mjs', import.meta.url), { execArgv: ['--no-deprecation'] });
    worker.send({ url, id: `worker-${index}`, hooks });
    return worker;
  });
  const exits = workers.map((worker) => once(worker, 'exit'));
  const died = Promise.race(exits).then(() => Promise.reject(new Error('A worker died.')));

  async function drain() {
    await Promise.all(workers.map((worker) => once(worker, 'message')));
    const starts = Array.from({ length: runs }, () => durable.start(plans.get(hooks), {}, { queue }));
    const workflowIDs = (await Promise.all(starts)).map(({ id }) => id);
    await queue.setWorkerConcurrency(workerConcurrency);
    while ((await DBOS.listQueuedWorkflows({ queueName: QUEUE, limit: 1 })).length > 0) await sleep(200);
    const ended = await DBOS.listWorkflows({ workflowIDs, status: 'SUCCESS' });
    if (ended.length !== runs) throw new Error(`Only ${ended.length} runs ended.`);
    const first = Math.min(...ended.map(({ dequeuedAt }) => dequeuedAt));
    return (runs * 1000) / (Math.max(...ended.map(({ completedAt }) => completedAt)) - first);
  }

  try {
    return await Promise.race([drain(), died]);
  } finally {
    for (const worker of workers) worker.kill();
    await Promise.all(exits);
  }
}

async function measure(url) {
  const steps = [];
  for (const shape of SHAPES) steps.push(await measureHook(shape));
  const rates = { 1: [], 2: [] };
  for (let round = 0; round < QUEUED.rounds; round++)
    for (const workers of [1, 2]) rates[workers].push(await runsPerSecond(url, workers));
  return { steps, queue: [1, 2].map((workers) => ({ workers, runsPerSecond: median(rates[workers]) })) };
}

function print({ steps, queue }) {
  console.log('| Hooks in a run | Objects in the context | Bare DBOS step | Durable hook | Ratio |');
  console.log('|---|---|---|---|---|');
  for (const { hooks, objects, bareMs, caseworkMs, ratio } of steps)
    console.log(
      `| ${hooks} | ${objects} | ${bareMs.toFixed(2)} ms | ${caseworkMs.toFixed(2)} ms | ${ratio.toFixed(2)} |`,
    );
  console.log(`\n| Workers | Runs a second, of ${QUEUED.hooks} hooks each |\n|---|---|`);
  for (const { workers, runsPerSecond } of queue) console.log(`| ${workers} | ${runsPerSecond.toFixed(0)} |`);
}

const postgres = await startPostgres();
try {
  await launch(postgres.url, 'starter', []);
  const results = await measure(postgres.url);
  if (process.argv.includes('--json')) console.log(JSON.stringify(results));
  else print(results);
} finally {
  await DBOS.shutdown();
  await postgres.stop();
}
