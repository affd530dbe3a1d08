// A process for each contender. They take turns, so that a slow spell of the machine hits a round, not a contender.
import { fork, spawnSync, type ChildProcess } from 'node:child_process';

const ROUNDS = Number(process.env.ROUNDS ?? 21);
const WARM_UP_MS = 300;
const TURN_MS = 50;

/** Does its work `count` times, and gives a number that depends on each result. */
export type Batch = (count: number) => number | Promise<number>;

/** Nanoseconds for one operation in each round, by contender. */
export type Times = Record<string, number[]>;

/** The contender's side: times a workload whenever it is asked to. */
export function serve(workloads: Record<string, Batch>): void {
  let count = 1;
  async function time({ workload, ms }: { workload: string; ms: number }): Promise<void> {
    let [done, consumed, elapsed] = [0, 0, 0];
    if (ms === WARM_UP_MS) count = 1;
    const start = performance.now();
    while (elapsed < ms) {
      consumed += await workloads[workload]!(count);
      done += count;
      elapsed = performance.now() - start;
      count = Math.ceil(done / Math.max(elapsed, 1)); // about a millisecond's worth
    }
    if (!(consumed > 0)) throw new Error(`${workload} gave no results.`);
    process.send!((elapsed * 1e6) / done);
  }
  process.on('message', (turn: Parameters<typeof time>[0]) => void time(turn));
  process.on('disconnect', () => process.exit());
  process.send!(0);
}

export function answerOf<Answer>(child: ChildProcess): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const failed = (code: number): void =>
      reject(new Error(`${child.spawnargs.join(' ')} ended with ${code}.`));
    child.once('exit', failed).once('message', (answer) => {
      child.off('exit', failed);
      resolve(answer as Answer);
    });
  });
}

export async function race(
  script: string,
  contenders: string[],
  workloads: string[],
): Promise<Record<string, Times>> {
  const children = contenders.map((name) => fork(script, [name]));
  const turn = (index: number, workload: string, ms: number): Promise<number> => {
    children[index]!.send({ workload, ms });
    return answerOf(children[index]!);
  };
  try {
    await Promise.all(children.map(answerOf));
    // Cores differ in speed from minute to minute, so all take their turns on one. Without taskset this does nothing.
    for (const { pid } of children) spawnSync('taskset', ['-cp', '0', String(pid)]);
    // All workloads first, as an app has more than one schema, and shared code is slower for it.
    for (const workload of workloads)
      for (const index of contenders.keys()) await turn(index, workload, WARM_UP_MS);

    const results: Record<string, Times> = {};
    for (const workload of workloads) {
      const times: Times = (results[workload] = Object.fromEntries(contenders.map((name) => [name, []])));
      for (const index of contenders.keys()) await turn(index, workload, WARM_UP_MS);
      for (let round = 0; round < ROUNDS; round++) {
        for (const place of contenders.keys()) {
          const index = (place + round) % contenders.length;
          times[contenders[index]!]!.push(await turn(index, workload, TURN_MS));
        }
      }
    }
    return results;
  } finally {
    for (const child of children) if (child.connected) child.disconnect();
  }
}
