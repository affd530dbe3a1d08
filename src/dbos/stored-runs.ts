import { DBOS, type WorkflowStatus } from '@dbos-inc/dbos-sdk';
import { WORKFLOW_NAME } from './recovery';
import { RunSuspendedError } from './run-suspended-error';

const FIRST_POLL_MS = 20;
const LAST_POLL_MS = 1000;

export async function findRun(id: string): Promise<WorkflowStatus | undefined> {
  const [status] = await DBOS.listWorkflows({ workflowIDs: [id], loadInput: false, loadOutput: false });
  if (!status || status.workflowName === WORKFLOW_NAME) return status;
  throw new Error(`The id ${JSON.stringify(id)} belongs to the DBOS workflow ${status.workflowName}.`);
}

/** Waits for the outcome of a run that may be on another worker. The longer it takes, the less often it asks. */
export async function awaitOutcome(id: string): Promise<string> {
  for (let interval = FIRST_POLL_MS; ; interval = Math.min(interval * 2, LAST_POLL_MS)) {
    // DBOS would wait for ever for an id that it does not have.
    if (!(await findRun(id))) throw new Error(`There is no durable run with the id ${JSON.stringify(id)}.`);
    const patience = { pollingIntervalMs: interval, timeoutSeconds: (interval * 5) / 1000 };
    const outcome = await DBOS.getResult<string>(id, patience).catch(rethrowWithClass);
    if (outcome !== null) return outcome;
  }
}

/** DBOS gives a workflow's error back as a plain Error. */
function rethrowWithClass(error: unknown): never {
  const isSuspension = error instanceof Error && error.name === 'RunSuspendedError';
  throw isSuspension ? Object.setPrototypeOf(error, RunSuspendedError.prototype) : error;
}
