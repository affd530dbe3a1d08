import { race } from '../race';
import { atMost, median, ratio, table } from '../report';

export async function main(): Promise<void> {
  const times = (
    await race(`${__dirname}/contender.js`, ['by-hand', 'cqrs', 'nest', 'tsyringe', 'nest-checked'], ['run'])
  ).run!;
  const row = (label: string, name: string, target = Infinity) => [
    label,
    median(times[name]!),
    atMost(target, ratio(times[name]!, times.cqrs!)),
  ];
  table(
    'A run of 5 async steps',
    ['Contender', 'ns', 'Time against CommandBus'],
    [
      row('By hand', 'by-hand'),
      row('5 commands on CommandBus', 'cqrs'),
      row('casework on NestJS', 'nest', 1),
      row('casework on tsyringe', 'tsyringe', 1.5),
      row('casework on NestJS, with an attribute', 'nest-checked'),
    ],
  );
}
