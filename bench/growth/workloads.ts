import { BaseUseCase, ContextAccessor, Depends, UseCase, tryCoerce } from 'casework';
import { Order } from '../validators/casework';
import { order } from '../validators/inputs';

/** Prepares a piece of work of a size. The work leaves all that it built in `held`, to be weighed. */
type Workload = (size: number) => (held?: unknown[]) => unknown;

const items: Workload = (size) => {
  const input = order(1, size);
  return (held) => {
    const result = tryCoerce(Order, input);
    held?.push(result);
    if (!result.ok) throw new Error('The order was refused.');
  };
};

let instances: unknown[] | undefined;

@UseCase()
class Count extends BaseUseCase {
  @ContextAccessor() declare left: number;
  async perform() {
    if (--this.left === 0) instances?.push(this); // a case holds its whole run
  }
}

function dependingOn(count: number, dependency: () => typeof Count): typeof Count {
  @UseCase()
  @Depends(...Array.from({ length: count }, dependency))
  class Group extends Count {}
  return Group;
}

/** Groups of 99 steps, which share their classes, under one root. */
const steps: Workload = (size) => {
  const shared = dependingOn(97, () => dependingOn(0, () => Count));
  const Root = dependingOn(size / 99, () => dependingOn(1, () => shared));
  return async (held) => {
    instances = held;
    if ((await Root.perform({ left: size + 1 })).left !== 0) throw new Error('A step was left out.');
  };
};

export const workloads: Record<string, Workload> = { items, steps };
