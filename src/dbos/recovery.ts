import { DBOS, type GetWorkflowsInput, type WorkflowStatus } from '@dbos-inc/dbos-sdk';
import type { Catalog } from './catalog';

export const WORKFLOW_NAME = 'casework.run';

/** Rewinding to a step past every record keeps them all. It is the largest that DBOS's column holds. */
const PAST_ALL_STEPS = 2 ** 31 - 1;

/** Puts the unfinished runs of a dead worker back in their queues, and gives their ids. */
export async function takeOver(executorId: string): Promise<string[]> {
  // At launch DBOS took back what this id had left, so those under it now are running here.
  if (executorId === DBOS.executorID) return [];
  const runs = await listRuns({ status: 'PENDING', executorId });
  for (const queueName of new Set(runs.map((run) => run.queueName))) {
    const ids = runs.filter((run) => run.queueName === queueName).map(({ workflowID }) => workflowID);
    await DBOS.resumeWorkflows(ids, { queueName });
  }
  return runs.map(({ workflowID }) => workflowID);
}

/** Puts the suspended runs whose plan the catalog has back in their queues, and gives their ids. */
export async function resumeSuspended({ listings }: Catalog): Promise<string[]> {
  const resumed: string[] = [];
  const { applicationVersion } = DBOS;
  for (const { workflowID, queueName, attributes } of await listRuns({ status: 'ERROR' })) {
    const listing = listings.get(String(attributes?.useCase));
    if (!listing || listing.fingerprint !== attributes?.plan) continue;
    try {
      await DBOS.rewindWorkflow(workflowID, { startStep: PAST_ALL_STEPS, queueName, applicationVersion });
      resumed.push(workflowID);
    } catch (error) {
      // DBOS refuses if another worker was quicker.
      if ((await DBOS.getWorkflowStatus(workflowID))?.status === 'ERROR') throw error;
    }
  }
  return resumed;
}

function listRuns(filter: GetWorkflowsInput): Promise<WorkflowStatus[]> {
  return DBOS.listWorkflows({ ...filter, workflowName: WORKFLOW_NAME, loadInput: false, loadOutput: false });
}
