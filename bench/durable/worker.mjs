import { DurableExecutor } from 'casework/dbos';
import { launch, planOf, QUEUE } from './workload.mjs';

process.once('disconnect', () => process.exit());
process.once('message', async ({ url, id, hooks }) => {
  new DurableExecutor({ useCases: [planOf(hooks)] });
  await launch(url, id, [QUEUE]);
  process.send('ready');
});
