import type { DurableExecutor } from 'casework/dbos';
import { atMost, median, ratio, table } from '../report';
import { bareWorkflow, plans } from './workload';

const ROUNDS = Number(process.env.ROUNDS ?? 31);
const WARM_UP_ROUNDS = 3;
const HOOKS_IN_A_TURN = 20;
const SHAPES = [
  { hooks: 1, objects: 0 },
  { hooks: 5, objects: 0 },
  { hooks: 20, objects: 0 },
  { hooks: 20, objects: 100 },
  { hooks: 20, objects: 1000 },
];

/** Whole runs are timed, so a hook's cost includes its share of starting the run and storing the outcome. */
export async function reportHookCost(durable: DurableExecutor): Promise<void> {
  const lines: (string | number)[][] = [];
  for (const { hooks, objects } of SHAPES) {
    const rows = Array.from({ length: objects }, (_, id) => ({ id, name: `row ${id}`, cents: id * 100 }));
    const sides = [
      () => bareWorkflow(hooks, { rows }),
      () => durable.run(plans.get(hooks)!, {}, { context: { rows } }),
    ];
    const [bare, casework] = [[], []] as [number[], number[]];
    for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      for (const side of round % 2 ? [0, 1] : [1, 0]) {
        const ms = await msPerHook(sides[side]!, hooks);
        if (round >= 0) (side ? casework : bare).push(ms);
      }
    }
    lines.push([hooks, objects, median(bare), median(casework), atMost(1.3, ratio(casework, bare))]);
  }
  const head = ['Hooks in a run', 'Objects in the context', 'Bare DBOS step', 'Durable hook', 'Ratio'];
  table('Milliseconds for each hook of a durable run', head, lines);
}

async function msPerHook(run: () => Promise<object>, hooks: number): Promise<number> {
  const start = performance.now();
  for (let done = 0; done < HOOKS_IN_A_TURN; done += hooks) {
    if (Reflect.get(await run(), `value${hooks - 1}`) !== hooks - 1) throw new Error('A run gave no result.');
  }
  return (performance.now() - start) / HOOKS_IN_A_TURN;
}
