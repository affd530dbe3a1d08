import 'reflect-metadata';

export {
  DurableExecutor,
  type DurableExecutorOptions,
  type DurableHandle,
  type DurableRunOptions,
} from './durable-executor';
export { RunSuspendedError } from './run-suspended-error';
