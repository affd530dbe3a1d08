// The limit: five awaited calls.
import { Counter, type RunSteps } from './counter';

export function start(): RunSteps {
  const counter = new Counter();
  const begin = async (total: number): Promise<number> => counter.start(total);
  const add = async (amount: number): Promise<number> => counter.add(amount);
  return async (first) => ({
    first: await begin(first),
    second: await add(2),
    third: await add(3),
    fourth: await add(4),
    fifth: await add(5),
  });
}
