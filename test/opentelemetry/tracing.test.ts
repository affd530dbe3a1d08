import { setImmediate } from 'node:timers/promises';
import { context as contextApi, SpanStatusCode } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { Attribute, BaseUseCase, Depends, Executor, parallel, required, string, UseCase } from 'casework';
import { tracing } from 'casework/opentelemetry';
import { expect } from 'chai';

const exporter = new InMemorySpanExporter();
const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).getTracer(
  'test',
);
const executor = new Executor({ middleware: [tracing({ tracer })] });

@UseCase()
class Query extends BaseUseCase {
  async perform() {
    await setImmediate();
    tracer.startSpan('select').end();
  }
}

@UseCase()
class Inner extends BaseUseCase {
  perform() {}
}

@UseCase()
@Depends(parallel(Query))
class Login extends BaseUseCase {
  @Attribute(string(), required) declare password: string;
  async perform() {
    if (this.password === 'throw') throw new RangeError('boom');
    if (this.password === 'hunter2') this.failureNow('unauthorized', `${this.password} is wrong`);
    await this.invoke(Inner);
  }
  rollback() {}
}

async function spansOf(input: unknown) {
  exporter.reset();
  await tracer.startActiveSpan('request', (span) =>
    executor
      .run(Login, input)
      .catch(() => 0)
      .finally(() => span.end()),
  );
  return exporter.getFinishedSpans();
}

const parentsOf = (spans) =>
  Object.fromEntries(
    spans.map(({ name, parentSpanContext }) => [
      name,
      spans.find((each) => each.spanContext().spanId === parentSpanContext?.spanId)?.name,
    ]),
  );
const failed = (spans) =>
  spans.filter(({ status }) => status.code === SpanStatusCode.ERROR).map(({ name }) => name);

describe('tracing', () => {
  it('nests hooks under their run with no context manager', async () => {
    expect(parentsOf(await spansOf({ password: 'ok' }))).to.include({
      'Query.perform': 'Login',
      'Login.perform': 'Login',
    });
  });

  describe('with a context manager', () => {
    before(() => contextApi.setGlobalContextManager(new AsyncLocalStorageContextManager().enable()));
    after(() => contextApi.disable());

    it('nests the run under the caller, and what a hook does under that hook', async () => {
      const spans = await spansOf({ password: 'ok' });
      expect(parentsOf(spans)).to.deep.equal({
        request: undefined,
        Login: 'request',
        'Query.perform': 'Login',
        select: 'Query.perform',
        'Login.perform': 'Login',
        'Inner.perform': 'Login.perform',
      });
      expect(failed(spans)).to.deep.equal([]);
    });

    it('marks the hook that aborted and its run, with no input in any span', async () => {
      const spans = await spansOf({ password: 'hunter2' });
      expect(failed(spans)).to.deep.equal(['Login.perform', 'Login']);
      expect(spans.at(-2)!.attributes).to.deep.equal({
        'casework.use_case': 'Login',
        'casework.completed': false,
        'casework.status': 'unauthorized',
      });
      const written = spans.map(({ name, attributes, events, status }) => [name, attributes, events, status]);
      expect(JSON.stringify(written)).to.include('Login.rollback').and.not.include('hunter2');
    });

    it('records an exception on its hook and its run', async () => {
      const spans = (await spansOf({ password: 'throw' })).filter(({ events }) => events.length > 0);
      expect(failed(spans)).to.deep.equal(['Login.perform', 'Login']);
      for (const { events } of spans)
        expect(events[0].attributes).to.include({
          'exception.type': 'RangeError',
          'exception.message': 'boom',
        });
    });

    it('has one failed span for bad input', async () => {
      const spans = await spansOf({});
      expect(spans.map(({ name }) => name)).to.deep.equal(['Login', 'request']);
      expect(spans[0].status).to.deep.equal({ code: SpanStatusCode.ERROR, message: 'bad_request' });
    });
  });
});
