import { fork } from 'node:child_process';
import { answerOf, race } from '../race';
import { atMost, ratio, table } from '../report';
import type { Memory } from './memory';

/** A plan has at most 10,000 steps. */
const SIZES = ['99', '990', '9900'];

export async function main(): Promise<void> {
  const times = await race(`${__dirname}/contender.js`, SIZES, ['items', 'steps']);
  const { held, heap } = await answerOf<Memory>(
    fork(`${__dirname}/memory.js`, SIZES, { execArgv: ['--expose-gc'] }),
  );
  table(
    'Growth',
    ['Of', 'From, to', 'Times the time', 'Times the memory'],
    Object.entries(times).flatMap(([name, each]) =>
      SIZES.slice(1).map((size, before) => [
        name,
        `${SIZES[before]}, ${size}`,
        atMost(12, ratio(each[size]!, each[SIZES[before]!]!)),
        atMost(12, held[name]![before + 1]! / held[name]![before]!),
      ]),
    ),
  );
  table(
    'The heap, in kB',
    ['After 100,000 runs', 'After a million more'],
    [heap.map((bytes) => bytes / 1000)],
  );
}
