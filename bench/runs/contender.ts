import 'reflect-metadata';
import { serve } from '../race';
import type { RunSteps } from './counter';

void import(`./${process.argv[2]}.js`).then(
  async ({ start }: { start: () => RunSteps | Promise<RunSteps> }) => {
    const run = await start();
    serve({
      async run(count) {
        for (let index = 0; index < count; index++) {
          if ((await run(index)).fifth !== index + 15) throw new Error('A step was left out.');
        }
        return count;
      },
    });
  },
);
