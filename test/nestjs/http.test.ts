import {
  Body,
  Controller,
  Get,
  Inject,
  Injectable,
  Module,
  Param,
  Post,
  Query,
  Req,
  Res,
  Scope,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import {
  array,
  Attribute,
  BaseUseCase,
  boolean,
  Compel,
  ContextWriter,
  custom,
  Executor,
  implicit,
  integer,
  optional,
  required,
  schemaOf,
  string,
  UseCase,
} from 'casework';
import { AttributePipe, CaseworkFilter, CaseworkModule } from 'casework/nestjs';
import { expect } from 'chai';
import { IsEmail } from 'class-validator';
import { issuesIn, messageOf, PLATFORMS, useApps } from './apps';

class LineDto {
  @Attribute(custom(async (euros) => Number(euros) * 100), required, { key: 'euros' }) cents!: number;
}
class OrderDto {
  @Attribute(string({ max: 5 }), required) name!: string;
  @Attribute(array(LineDto), implicit([])) lines!: LineDto[];
}
class SearchDto {
  @Attribute(integer({ min: 1 }), implicit(1)) page!: number;
  @Attribute(array(integer()), optional) ids?: number[];
  @Attribute(boolean(), optional) active?: boolean;
}
class IdDto {
  @Attribute(integer(), required) id!: number;
}
class LegacyDto {
  @IsEmail() email!: string;
}

@UseCase({ unknown: 'keep' })
class SecretlyNamed extends BaseUseCase {
  perform() {
    const { status } = this.context.attributes;
    if (status === 'throw') throw new Error('a secret of SecretlyNamed');
    if (status === 'abort') this.abort();
    else this.failure(status as string, { message: 'no luck', query: 'a secret' });
  }
}

@Controller()
class Routes {
  @Post('orders') order(@Body() dto: OrderDto) {
    return { isDto: dto instanceof OrderDto, dto };
  }
  @Post('twice') twice(@Body(AttributePipe) dto: OrderDto) {
    return dto;
  }
  @Post('named') named(@Body('order') dto: OrderDto, @Body('note') note: string) {
    return { dto, note };
  }
  @Post('legacy') legacy(@Body() dto: LegacyDto) {
    return dto;
  }
  @Get('search') search(@Query() dto: SearchDto) {
    return dto;
  }
  @Get('shops/:shop/orders/:id') find(@Param() dto: IdDto) {
    return dto;
  }
  @Post('run') run(@Body() body: object) {
    return SecretlyNamed.performOrThrow(body);
  }
  @Get('half') half(@Res() response) {
    (response.raw ?? response).write('[1,');
    return SecretlyNamed.performOrThrow({ status: 'gone' });
  }
  @Get('compel') compel(@Query() query: object) {
    return Compel.runOrThrow(query, Compel.hash().keys({ n: Compel.integer() }));
  }
}

const order = { name: 'Tea', lines: [{ euros: 5 }] };
const coerced = { name: 'Tea', lines: [{ cents: 500 }] };
const PROBLEM = 'application/problem+json; charset=utf-8';

for (const [platform, Adapter] of Object.entries(PLATFORMS)) {
  describe(`a Nest app on ${platform}`, () => {
    const { serve } = useApps();
    const start = async (pipe: any = new AttributePipe(), imports = [CaseworkModule.forRoot()]) =>
      (await serve({ imports, controllers: [Routes] }, Adapter, (app) => app.useGlobalPipes(pipe))).send;

    describe('AttributePipe', () => {
      it('coerces bodies, queries and path parameters', async () => {
        const send = await start();
        expect((await send('POST', '/orders', order)).body).to.eql({ isDto: true, dto: coerced });
        expect((await send('GET', '/search?page=&ids=1&active=false')).body).to.eql({
          page: 1,
          ids: [1],
          active: false,
        });
        expect((await send('GET', '/search?ids=1&ids=2')).body).to.eql({ page: 1, ids: [1, 2] });
        expect((await send('GET', '/shops/a/orders/7')).body).to.eql({ id: 7 });
        expect((await send('POST', '/named', { order, note: 5 })).body).to.eql({ dto: coerced, note: 5 });
      });

      it('answers a wrong input with the path of each issue', async () => {
        const send = await start();
        const wrong = await send('POST', '/orders', { name: 'Coffee', lines: [{}], isAdmin: true });
        expect(wrong).to.include({ status: 400, type: PROBLEM });
        expect(wrong.body).to.include({ type: 'about:blank', title: 'Bad Request', status: 400 });
        expect(issuesIn(wrong)).to.eql(['name too_long', 'lines.0.euros not_present', 'isAdmin unknown']);
        expect(issuesIn(await send('POST', '/orders'))).to.eql(['name not_present']);
        expect(issuesIn(await send('POST', '/orders', [order]))).to.eql([' not_valid']);
        expect(issuesIn(await send('POST', '/named', { order: {} }))).to.eql(['order.name not_present']);
        expect(issuesIn(await send('POST', '/named', {}))).to.eql(['order not_valid']);
        expect(issuesIn(await send('POST', '/legacy', { email: 'x' }))).to.eql(['email isEmail']);
        expect(issuesIn(await send('GET', '/search?page=abc'))).to.eql(['page not_numeric']);
        expect(issuesIn(await send('GET', '/shops/a/orders/x'))).to.eql(['id not_numeric']);
      });

      it("takes coerce's options", async () => {
        const send = await start(new AttributePipe({ unknown: 'strip', blank: 'value' }));
        expect((await send('GET', '/search?utm=1')).body).to.eql({ page: 1 });
        expect(issuesIn(await send('GET', '/search?page='))).to.eql(['page not_numeric']);
        expect(() => new AttributePipe({ whitelist: true } as any)).to.throw('no option "whitelist"');
      });

      it('coerces from the raw input behind another pipe', async () => {
        for (const first of [new AttributePipe(), new ValidationPipe({ transform: true })]) {
          const send = await start(first, []);
          expect((await send('POST', '/twice', order)).body).to.eql(coerced);
        }
      });

      it('gives 400 on one route of an app that has nothing else of casework', async () => {
        @Controller()
        class OneRoute {
          @Post() @UsePipes(AttributePipe) add(@Body() dto: OrderDto) {
            return dto;
          }
        }
        const { send } = await serve({ controllers: [OneRoute] }, Adapter);
        expect((await send('POST', '/', {})).body).to.eql({ statusCode: 400, message: '"name" is required' });
      });

      it("reads NestJS 12's schema option", async () => {
        @Controller()
        class WithSchema {
          @Post() add(@Body({ schema: schemaOf(OrderDto) }) dto: unknown) {
            return dto;
          }
        }
        const { StandardSchemaValidationPipe } = await import('@nestjs/common');
        for (const pipe of [new AttributePipe(), new StandardSchemaValidationPipe()]) {
          const { send } = await serve({ controllers: [WithSchema] }, Adapter, (app) =>
            app.useGlobalPipes(pipe),
          );
          expect((await send('POST', '/', order)).body).to.eql(coerced);
          expect((await send('POST', '/', {})).status).to.equal(400);
        }
      });
    });

    describe('CaseworkFilter', () => {
      it("answers a run's status and message, and nothing else of it", async () => {
        const send = await start();
        for (const [status, problem] of Object.entries({
          not_found: { title: 'Not Found', status: 404, detail: 'no luck' },
          out_of_stock: { title: 'Internal Server Error', status: 500, detail: 'no luck' },
          abort: { title: 'Unprocessable Entity', status: 422 },
        })) {
          const body = { type: 'about:blank', ...problem };
          expect(await send('POST', '/run', { status })).to.eql({
            status: problem.status,
            type: PROBLEM,
            body,
          });
        }
      });

      it("answers Compel's error", async () => {
        const reply = await (await start())('GET', '/compel?n=x');
        expect([reply.status, issuesIn(reply)]).to.eql([400, ['n not_numeric']]);
      });

      it('answers an error from a middleware', async () => {
        @Module({})
        class Guarded {
          configure(consumer) {
            consumer.apply(() => SecretlyNamed.performOrThrow({ status: 'forbidden' })).forRoutes(Routes);
          }
        }
        const send = await start(undefined, [CaseworkModule.forRoot(), { module: Guarded }]);
        expect(await send('GET', '/search')).to.include({ status: 403, type: PROBLEM });
      });

      it('cuts off a reply that has begun, and keeps serving', async () => {
        const send = await start();
        expect(await messageOf(send('GET', '/half'))).to.match(/^TypeError: (fetch failed|terminated)/);
        expect((await send('GET', '/search')).status).to.equal(200);
      });

      it("goes before the app's catch-all filter when it is installed last", async () => {
        const catchAll = { catch: (_, host) => host.switchToHttp().getResponse().status(418).send({}) };
        const { send } = await serve({ controllers: [Routes] }, Adapter, (app) =>
          app.useGlobalFilters(catchAll, new CaseworkFilter()),
        );
        expect((await send('POST', '/run', { status: 'gone' })).status).to.equal(410);
        expect((await send('POST', '/run', { status: 'throw' })).status).to.equal(418);
      });

      it('leaves an exception to Nest, which hides it', async () => {
        const { body } = await (await start())('POST', '/run', { status: 'throw' });
        expect(body).to.eql({ statusCode: 500, message: 'Internal server error' });
      });

      it('is left out with filter: false', async () => {
        const send = await start(undefined, [
          CaseworkModule.forRootAsync({ useFactory: () => ({ filter: false }) }),
        ]);
        expect((await send('POST', '/run', { status: 'not_found' })).status).to.equal(500);
      });
    });

    describe('200 overlapping requests', () => {
      const COUNT = 200;
      let arrive: () => Promise<void>;

      @Injectable({ scope: Scope.REQUEST })
      class CurrentUser {
        name: string;
        constructor(@Inject(REQUEST) request) {
          this.name = request.headers['x-user'];
        }
      }

      @UseCase()
      class Inner extends BaseUseCase {
        constructor(private readonly user: CurrentUser) {
          super();
        }
        perform() {
          this.context.inner = this.user;
        }
      }

      @UseCase()
      class WhoAmI extends BaseUseCase {
        @ContextWriter() declare user: CurrentUser;
        @ContextWriter() declare inner: CurrentUser;
        constructor(private readonly current: CurrentUser) {
          super();
        }
        async perform() {
          await arrive();
          await this.invoke(Inner);
          this.user = this.current;
        }
      }

      @Controller('singleton')
      class Singleton {
        constructor(private readonly executor: Executor) {}
        @Get() async get(@Req() request) {
          const { user, inner } = await this.executor.runOrThrow(WhoAmI, {}, { scope: request });
          return { name: user.name, isShared: user === inner };
        }
      }

      @Controller('scoped')
      class Scoped {
        constructor(private readonly user: CurrentUser) {}
        @Get() async get(@Req() request) {
          const { user, inner } = await WhoAmI.performOrThrow({}, { scope: request });
          return { name: user.name, isShared: user === inner && user === this.user };
        }
      }

      it('each see only their own request-scoped user', async () => {
        // No run goes on until all have started.
        const waiting: (() => void)[] = [];
        arrive = () =>
          new Promise((resolve) => {
            if (waiting.push(resolve) === COUNT) for (const release of waiting.reverse()) release();
          });
        const { send } = await serve(
          {
            imports: [CaseworkModule.forRoot({ useCases: [WhoAmI] })],
            providers: [CurrentUser],
            controllers: [Singleton, Scoped],
          },
          Adapter,
        );
        const names = Array.from({ length: COUNT }, (_, index) => `user ${index}`);
        const replies = await Promise.all(
          names.map((name, index) =>
            send('GET', index % 2 ? '/singleton' : '/scoped', undefined, { 'x-user': name }),
          ),
        );
        expect(replies.map(({ body }) => body)).to.eql(names.map((name) => ({ name, isShared: true })));
      });
    });
  });
}
