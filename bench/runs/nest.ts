import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Executor, type UseCaseClass } from 'casework';
import { CaseworkModule } from 'casework/nestjs';
import { Counter, type RunSteps } from './counter';
import { Fifth, type CheckedFifth } from './steps';

@Module({ imports: [CaseworkModule.forRoot({ unknown: 'keep' })], providers: [Counter] })
class App {}

export async function start(
  Root: UseCaseClass<Fifth> | UseCaseClass<CheckedFifth> = Fifth,
): Promise<RunSteps> {
  const executor = (await NestFactory.createApplicationContext(App, { logger: false })).get(Executor);
  return (first) => executor.run<Fifth | CheckedFifth>(Root, { first });
}
