// The app that both consumers compile and run.
import { Body, Controller, Injectable, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import {
  Attribute,
  BaseUseCase,
  ContextWriter,
  Executor,
  integer,
  required,
  string,
  UseCase,
} from 'casework';
import { ApiUseCase, AttributePipe, CaseworkModule } from 'casework/nestjs';

@Injectable()
class Greetings {
  readonly word = 'Hello';
}

@UseCase()
export class Greet extends BaseUseCase {
  @Attribute(string({ min: 2 }), required) declare name: string;
  @ContextWriter() declare greeting: string;

  constructor(private readonly greetings: Greetings) {
    super();
  }

  perform() {
    this.greeting = `${this.greetings.word}, ${this.name}`;
  }
}

class CountDto {
  @Attribute(integer({ max: 9 }), required) count!: number;
  // @ts-expect-error -- the published types still tie a field to its coercer
  @Attribute(integer(), required) label!: string;
}

@Controller()
class Routes {
  constructor(private readonly executor: Executor) {}

  @Post('greet')
  @ApiUseCase(Greet)
  async greet(@Body() body: object): Promise<{ greeting: string }> {
    const { greeting } = await this.executor.runOrThrow(Greet, body);
    return { greeting };
  }

  @Post('count')
  count(@Body(AttributePipe) dto: CountDto) {
    return dto;
  }
}

@Module({
  imports: [CaseworkModule.forRoot({ useCases: [Greet] })],
  providers: [Greetings],
  controllers: [Routes],
})
class AppModule {}

export async function start() {
  const app = await NestFactory.create(AppModule, { logger: ['error'] });
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();

  async function post(path: string, input: object): Promise<[number, unknown]> {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(url + path, { method: 'POST', headers, body: JSON.stringify(input) });
    return [response.status, await response.json()];
  }
  return { app, post };
}
