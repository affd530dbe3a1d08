import { DurableExecutor } from 'casework/dbos';
import { launch, plans, QUEUE } from './workload';

process.once('disconnect', () => process.exit());
process.once('message', async (url: string) => {
  new DurableExecutor({ useCases: [...plans.values()] });
  await launch(url, `worker-${process.pid}`, [QUEUE]);
  process.send!('ready');
});
