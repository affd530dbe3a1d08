// Needs --expose-gc.
import 'reflect-metadata';
import { start } from '../runs/tsyringe';
import { workloads } from './workloads';

export interface Memory {
  /** The bytes that one piece of work holds, for each size. */
  held: Record<string, number[]>;
  /** Live bytes after 100,000 runs, and after a million more. */
  heap: number[];
}

/** Pieces of work in one reading, so that the noise of the heap counts for little. */
const COPIES = 50;

function liveBytes(): number {
  gc!();
  gc!();
  return process.memoryUsage().heapUsed;
}

async function weigh(work: (held?: unknown[]) => unknown): Promise<number> {
  const held: unknown[] = [];
  for (let count = 0; count < COPIES; count++) await work(held);
  const full = liveBytes();
  held.length = 0;
  return (full - liveBytes()) / COPIES;
}

async function measure(sizes: number[]): Promise<Memory> {
  const memory: Memory = { held: {}, heap: [] };
  for (const [name, prepare] of Object.entries(workloads)) {
    for (const size of sizes) {
      (memory.held[name] ??= []).push(await weigh(prepare(size)));
    }
  }
  const run = start();
  for (const runs of [100_000, 1_000_000]) {
    for (let count = 0; count < runs; count++) await run(count);
    memory.heap.push(liveBytes());
  }
  return memory;
}

void measure(process.argv.slice(2).map(Number)).then((memory) => process.send!(memory));
