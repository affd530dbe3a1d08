import { fork } from 'node:child_process';
import { answerOf } from '../race';
import { atMost, median, table } from '../report';
import type { FirstUse } from './first-use';

export async function main(): Promise<void> {
  const runs: FirstUse[] = [];
  while (runs.length < 7) runs.push(await answerOf(fork(`${__dirname}/first-use.js`)));
  const middle = (key: keyof FirstUse): number => median(runs.map((run) => run[key]));
  table(
    'Start-up, in ms',
    ['Import, with the four peers', 'Declaring a DTO of 7 fields', 'Its first use'],
    [[middle('importMs'), middle('declareMs'), atMost(1, middle('useMs'))]],
  );
}
