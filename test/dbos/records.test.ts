import { readFileSync } from 'node:fs';
import { DBOS } from '@dbos-inc/dbos-sdk';
import type { UseCaseClass } from 'casework';
import { RunSuspendedError, type DurableExecutor } from 'casework/dbos';
import { expect } from 'chai';
import { Book, Guest, log, options, Rebook, samples, SoldOut, Ticket } from './format-1';
import { launch, newConfig, QUEUE, rejectionOf, shutDown } from './launch';

interface Recording {
  start: { useCase: string; plan: string };
  steps: [name: string, record: object][];
  outcome?: object;
}

const fixture: Recording & { completed: object } = JSON.parse(
  readFileSync('test/dbos/format-1.json', 'utf8'),
);
const branches: Recording = JSON.parse(readFileSync('test/dbos/format-1-branches.json', 'utf8'));
const cutAt = (count: number): Recording => ({ start: fixture.start, steps: fixture.steps.slice(0, count) });
const [[firstName, firstRecord]] = fixture.steps;
const recordings: Record<string, Recording> = {
  ...Object.fromEntries([0, 1, 2, 3, 4].map((count) => [`cut-${count}`, cutAt(count)])),
  threw: fixture,
  completed: { ...cutAt(0), outcome: fixture.completed },
  future: { start: fixture.start, steps: [[firstName, { ...firstRecord, format: 2 }]] },
};

/** Puts each object in the place of its references, since a writer may number them as it likes. */
function withoutIds({ start, steps }: Recording): unknown[] {
  const objects = {};
  const inline = (key: string, value: any) => {
    if (value?.objects) Object.assign(objects, value.objects);
    return key === 'objects' ? undefined : value?.[0] === 'ref' ? objects[value[1]] : value;
  };
  return JSON.parse(JSON.stringify([start, ...steps], inline));
}

describe('records of format 1', () => {
  let durable: DurableExecutor;

  // A workflow of the same name stands for the version of casework that wrote them.
  before(async () => {
    const config = await newConfig();
    await shutDown();
    const write = DBOS.registerWorkflow(
      async (start: string) => {
        const { steps, outcome } = recordings[DBOS.workflowID!];
        for (const [name, record] of steps) await DBOS.runStep(async () => JSON.stringify(record), { name });
        return outcome ? JSON.stringify(outcome) : Promise.reject(new Error(`Unfinished: ${start}`));
      },
      { name: 'casework.run' },
    );
    DBOS.setConfig(config);
    await DBOS.launch();
    await DBOS.registerQueue(QUEUE);
    for (const [workflowID, { start }] of Object.entries(recordings)) {
      const workflowAttributes = { useCase: start.useCase, plan: start.plan };
      const handle = await DBOS.startWorkflow(write, { workflowID, workflowAttributes })(
        JSON.stringify(start),
      );
      await handle.getResult().catch(() => undefined);
    }
    durable = await launch(config, options);
  });
  after(shutDown);

  it('are resumed from each step', async () => {
    const cuts = Object.keys(recordings).filter((id) => id.startsWith('cut'));
    for (const id of cuts) expect(await rejectionOf(durable.result(id))).to.be.instanceOf(SoldOut);

    const entries = (kind: string) => log.filter((entry: any) => entry[0] === kind) as any[];
    expect(log.filter((entry) => entry === 'authorize')).to.have.length(1);
    for (const id of cuts) {
      expect(entries('release').filter(([, , key]) => key.startsWith(id))).to.deep.equal([
        ['release', new Ticket(3), `${id}:2.0.1`],
        ['release', new Ticket(2), `${id}:1.1.1`],
        ['release', new Ticket(1), `${id}:1.0.1`],
      ]);
    }
    expect(entries('final')).to.have.length(cuts.length);
    for (const [, input, data, response] of entries('final')) {
      expect([input.constructor, data.ticket.constructor]).to.deep.equal([Guest, Ticket]);
      expect(data).to.deep.equal({ name: 'Ada', price: 500, samples: samples(), ticket: { seat: 3 } });
      expect(response).to.deep.equal({ message: 'sold out', status: 'conflict', httpStatus: 409 });
    }
  });

  it('give the outcome of a run that has ended', async () => {
    const error = await rejectionOf(durable.result('threw'));
    expect(error).to.be.instanceOf(SoldOut).and.include({ message: 'no seats', stack: 'at the box office' });
    const { completed, attributes } = await durable.result('completed');
    expect(completed).to.equal(true);
    expect(attributes).to.deep.equal({ price: 500, samples: samples(), draft: true, ticket: { seat: 1 } });
  });

  it('are told from those of a later format, which suspend the run', async () => {
    const error = await rejectionOf(durable.result('future'));
    expect(error).to.be.instanceOf(RunSuspendedError);
    expect(error.message).to.include('A record has format 2');
  });

  // During a deployment, the old release reads what the new one writes.
  it('are still written as they were', async () => {
    async function recordingOf(useCase: UseCaseClass): Promise<Recording> {
      const id = `new-${useCase.name}`;
      await rejectionOf(durable.run(useCase, { name: 'Ada', price: '5' }, { id }));
      const steps = (await DBOS.listWorkflowSteps(id))!;
      return {
        start: JSON.parse((await DBOS.getWorkflowStatus(id))!.input![0] as string),
        steps: steps.map(({ name, output }) => [name, JSON.parse(output as string)]),
      };
    }
    expect(withoutIds(await recordingOf(Book))).to.deep.equal(withoutIds(fixture));
    expect(withoutIds(await recordingOf(Rebook))).to.deep.equal(withoutIds(branches));
  });
});
