import { DBOS } from '@dbos-inc/dbos-sdk';
import { BaseUseCase, Depends, UseCase, type UseCaseClass } from 'casework';

export const QUEUE = 'bench';
export const QUEUED_HOOKS = 5;

process.noDeprecation = true; // pg warns of how DBOS calls it

/** By length: plans whose cases have one hook each, which writes one number to the context. */
export const plans = new Map([1, QUEUED_HOOKS, 20].map((length) => [length, planOf(length)]));

function planOf(length: number): UseCaseClass {
  const cases = Array.from({ length }, (_, index) => {
    class Step extends BaseUseCase {
      async perform() {
        this.context[`value${index}`] = index;
      }
    }
    return Object.defineProperty(Step, 'name', { value: `Step${index}Of${length}` });
  });
  const root = cases.at(-1)!;
  Depends(...cases.slice(0, -1))(root);
  for (const each of cases) UseCase()(each);
  return root;
}

/** The same work as a plain DBOS workflow: each step gives its number, and the workflow gives all the data. */
export const bareWorkflow = DBOS.registerWorkflow(
  async (length: number, given: object) => {
    const data: Record<string, unknown> = { ...given };
    for (let index = 0; index < length; index++)
      data[`value${index}`] = await DBOS.runStep(async () => index, { name: `step${index}` });
    return data;
  },
  { name: 'bare' },
);

export function launch(systemDatabaseUrl: string, executorID: string, listenQueues: string[]): Promise<void> {
  DBOS.setConfig({ name: 'casework-bench', systemDatabaseUrl, executorID, listenQueues, logLevel: 'error' });
  return DBOS.launch();
}
