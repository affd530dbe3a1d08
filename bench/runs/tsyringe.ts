import { Executor } from 'casework';
import { container } from 'tsyringe';
import { Counter, type RunSteps } from './counter';
import { Fifth } from './steps';

export function start(): RunSteps {
  container.registerSingleton(Counter);
  const executor = new Executor();
  return (first) => executor.run(Fifth, { first });
}
