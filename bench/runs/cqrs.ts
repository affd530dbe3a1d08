import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandBus, CommandHandler, CqrsModule } from '@nestjs/cqrs';
import { Counter, type RunSteps } from './counter';

class First {
  constructor(readonly amount: number) {}
}

@CommandHandler(First)
class FirstHandler {
  constructor(private readonly counter: Counter) {}
  async execute({ amount }: First) {
    return this.counter.start(amount);
  }
}

class Second {
  constructor(readonly amount: number) {}
}

@CommandHandler(Second)
class SecondHandler {
  constructor(private readonly counter: Counter) {}
  async execute({ amount }: Second) {
    return this.counter.add(amount);
  }
}

class Third {
  constructor(readonly amount: number) {}
}

@CommandHandler(Third)
class ThirdHandler {
  constructor(private readonly counter: Counter) {}
  async execute({ amount }: Third) {
    return this.counter.add(amount);
  }
}

class Fourth {
  constructor(readonly amount: number) {}
}

@CommandHandler(Fourth)
class FourthHandler {
  constructor(private readonly counter: Counter) {}
  async execute({ amount }: Fourth) {
    return this.counter.add(amount);
  }
}

class Fifth {
  constructor(readonly amount: number) {}
}

@CommandHandler(Fifth)
class FifthHandler {
  constructor(private readonly counter: Counter) {}
  async execute({ amount }: Fifth) {
    return this.counter.add(amount);
  }
}

@Module({
  imports: [CqrsModule.forRoot()],
  providers: [Counter, FirstHandler, SecondHandler, ThirdHandler, FourthHandler, FifthHandler],
})
class App {}

export async function start(): Promise<RunSteps> {
  const bus = (await NestFactory.createApplicationContext(App, { logger: false })).get(CommandBus);
  return async (start) => ({
    first: await bus.execute(new First(start)),
    second: await bus.execute(new Second(2)),
    third: await bus.execute(new Third(3)),
    fourth: await bus.execute(new Fourth(4)),
    fifth: await bus.execute(new Fifth(5)),
  });
}
