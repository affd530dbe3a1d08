import { fork } from 'node:child_process';
import { answerOf, race } from '../race';
import { atMost, ratio, table } from '../report';
import type { Memory } from './memory';

const [SMALL, LARGE] = ['500', '5000'];

export async function main(): Promise<void> {
  const times = await race(`${__dirname}/contender.js`, [SMALL, LARGE], ['items', 'steps']);
  const { held, heap } = await answerOf<Memory>(
    fork(`${__dirname}/memory.js`, [SMALL, LARGE], { execArgv: ['--expose-gc'] }),
  );
  table(
    `Growth from ${SMALL} to ${LARGE}`,
    ['Of', 'Times the time', 'Times the memory'],
    Object.entries(times).map(([name, each]) => [
      name,
      atMost(12, ratio(each[LARGE]!, each[SMALL]!)),
      atMost(12, held[name]![1]! / held[name]![0]!),
    ]),
  );
  table(
    'The heap, in kB',
    ['After 100,000 runs', 'After a million more'],
    [heap.map((bytes) => bytes / 1000)],
  );
}
