// The workloads at the size that the argument gives.
import { serve, type Batch } from '../race';
import { workloads } from './workloads';

function batchOf(work: () => unknown): Batch {
  return async (count) => {
    for (let index = 0; index < count; index++) await work();
    return count;
  };
}

const size = Number(process.argv[2]);
serve(Object.fromEntries(Object.entries(workloads).map(([name, prepare]) => [name, batchOf(prepare(size))])));
