import { DBOS } from '@dbos-inc/dbos-sdk';
import { BaseUseCase, Depends, UseCase } from 'casework';

export const QUEUE = 'bench';

/** A plan of `length` cases. Each has one hook, which writes one number to the context. */
export function planOf(length) {
  const cases = Array.from({ length }, (_, index) => {
    const Case = class extends BaseUseCase {
      async perform() {
        this.context[`value${index}`] = index;
      }
    };
    return Object.defineProperty(Case, 'name', { value: `Step${index}Of${length}` });
  });
  const root = cases.at(-1);
  Depends(...cases.slice(0, -1))(root);
  for (const Case of cases) UseCase()(Case);
  return root;
}

/** The same work as a plain DBOS workflow: each step gives its number, and the workflow gives all the data. */
export const bareWorkflow = DBOS.registerWorkflow(
  async (length, given) => {
    const data = { ...given };
    for (let index = 0; index < length; index++)
      data[`value${index}`] = await DBOS.runStep(async () => index, { name: `step${index}` });
    return data;
  },
  { name: 'bare' },
);

export function launch(systemDatabaseUrl, executorID, listenQueues) {
  DBOS.setConfig({ name: 'casework-bench', systemDatabaseUrl, executorID, listenQueues, logLevel: 'error' });
  return DBOS.launch();
}
