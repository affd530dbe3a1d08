import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Executor } from 'casework';
import { CaseworkModule } from 'casework/nestjs';
import { Counter, type RunSteps } from './counter';
import { Fifth } from './steps';

@Module({ imports: [CaseworkModule.forRoot({ unknown: 'keep' })], providers: [Counter] })
class App {}

export async function start(): Promise<RunSteps> {
  const executor = (await NestFactory.createApplicationContext(App, { logger: false })).get(Executor);
  return (first) => executor.run(Fifth, { first });
}
