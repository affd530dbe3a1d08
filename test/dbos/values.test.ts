import { deepStrictEqual } from 'node:assert';
import { DBOS } from '@dbos-inc/dbos-sdk';
import {
  array,
  Attribute,
  BaseUseCase,
  CleanupError,
  coerce,
  CoercionError,
  ContextWriter,
  custom,
  DefinitionError,
  Depends,
  integer,
  required,
  string,
  TimeoutError,
  UseCase,
  UseCaseError,
  type Context,
} from 'casework';
import type { DurableExecutor } from 'casework/dbos';
import { expect } from 'chai';
import { IsString } from 'class-validator';
import fc from 'fast-check';
import { launch, newConfig, rejectionOf, replayFrom, shutDown } from './launch';

class Money {
  constructor(readonly cents: number) {}
  get euros() {
    return this.cents / 100;
  }
}
class Declined extends Error {
  constructor(readonly reason: { code: number }) {
    super(`declined with ${reason.code}`);
  }
}
class Unlisted {
  id = 7;
}
class DurableLine {
  @Attribute(string(), required) sku!: string;
}
class DurableCart {
  @Attribute(array(DurableLine), required) lines!: DurableLine[];
}
class DurableNote {
  @IsString() text!: string;
}

/** What the hooks of the plan First, Second, Last do in the test at hand. */
type Action = (context: Context, step: any) => unknown;
let script: Partial<Record<'first' | 'second' | 'last' | 'rollback' | 'final', Action>>;

@UseCase()
class First extends BaseUseCase {
  @ContextWriter() declare held: unknown;
  perform() {
    return script.first?.(this.context, this);
  }
  rollback() {
    return script.rollback?.(this.context, this);
  }
}
@UseCase()
class Second extends BaseUseCase {
  perform() {
    return script.second?.(this.context, this);
  }
}
@UseCase()
@Depends(First, Second)
class Last extends BaseUseCase {
  @ContextWriter('status') declare state: string;
  perform() {
    return script.last?.(this.context, this);
  }
  final() {
    return script.final?.(this.context, this);
  }
}

let coercions = 0;
const toCents = custom((euros) => (coercions++, Number(euros) * 100));
@UseCase()
class Convert extends BaseUseCase {
  @Attribute(toCents, required) declare amount: number;
}
@UseCase({ input: DurableCart })
@Depends(Convert, First)
class WithInput extends BaseUseCase<DurableCart> {
  async perform() {
    await this.invoke(Convert);
    this.context.isShared = this.input instanceof DurableCart && this.input.lines === this.context.lines;
  }
}

describe('the values of a durable run', () => {
  let durable: DurableExecutor;
  let count = 0;

  before(async () => {
    const useCases = [Last, First, WithInput, Convert];
    durable = await launch(await newConfig(), { useCases, classes: [Money, Declined] });
  });
  after(shutDown);

  /** Runs the script, then again from a step, as after a crash there. Gives the end of the second. */
  async function replayed(step: number, given: typeof script): Promise<Context> {
    script = given;
    const id = `values-${count++}`;
    await durable.run(Last, {}, { id }).catch(() => undefined);
    await replayFrom(id, step);
    return durable.result(id);
  }

  it('come back as they were', async () => {
    const make = () => ({
      primitives: [undefined, null, NaN, -0, -Infinity, 2n ** 70n, '\0\ud800', ['ref', 0]],
      builtIn: [new Date(5), new Date(NaN), /a/gi, new URL('https://example.com/a?b'), new Set([1, [2]])],
      bytes: [Buffer.from('text'), new Uint8Array([1, 2, 3]).subarray(1)],
      map: new Map<unknown, unknown>([[{ key: [1] }, [new Money(1)]]]),
      oddKeys: JSON.parse('{ "__proto__": { "admin": true }, "constructor": 1, "toJSON": 2 }'),
      dictionary: Object.assign(Object.create(null), { a: 1 }),
    });
    const { value } = (await replayed(1, { first: (context) => (context.value = make()) })) as any;
    expect(value).to.deep.equal(make());
    expect(Buffer.isBuffer(value.bytes[0])).to.equal(true);
    expect(Object.getPrototypeOf(value.oddKeys)).to.equal(Object.prototype);
    expect(Object.getPrototypeOf(value.dictionary)).to.equal(null);

    const query = Object.assign(Object.create(Object.create(null)), { page: '1' });
    expect((await replayed(1, { first: (context) => (context.query = query) })).query).to.eql({ page: '1' });
  });

  it('come back as they were, for random values and for deep ones', async () => {
    const kinds = { withBigInt: true, withDate: true, withMap: true, withSet: true, withNullPrototype: true };
    const values = fc.sample(fc.anything(kinds), { seed: 3, numRuns: 300 });
    let deep: unknown = 'end';
    for (let depth = 0; depth < 20_000; depth++) deep = [deep];
    const context = await replayed(1, { first: (context) => Object.assign(context, { values, deep }) });
    deepStrictEqual(context.values, values); // chai cannot compare a Set of objects without a prototype
    let depth = 0;
    for (let inner = context.deep; Array.isArray(inner); inner = inner[0]) depth++;
    expect(depth).to.equal(20_000);
  });

  it('keep their class, if it is listed or a DTO', async () => {
    const first = (context) => {
      context.all = [new Money(250), coerce(DurableLine, { sku: 'a' }), coerce(DurableNote, { text: 'b' })];
    };
    const { all } = (await replayed(1, { first })) as any;
    expect(all.map((each) => each.constructor)).to.deep.equal([Money, DurableLine, DurableNote]);
    expect(all[0].euros).to.equal(2.5);
  });

  it('keep shared references, cycles, changes in place and removals', async () => {
    const context: any = await replayed(2, {
      first(context) {
        const order: any = { lines: [1], draft: true };
        Object.assign(context, { order: Object.assign(order, { self: order }), gone: 1 });
      },
      second(context: any) {
        context.order.lines.push(2);
        context.lines = context.order.lines;
        delete context.order.draft;
        delete context.gone;
      },
      last: (context: any) => context.lines.push(3),
    });
    expect(Object.keys(context)).to.deep.equal(['order', 'lines']);
    expect(Object.keys(context.order)).to.deep.equal(['lines', 'self']);
    expect(context.order.lines).to.deep.equal([1, 2, 3]);
    expect(context.order.self).to.equal(context.order);
  });

  it('are recorded again only when they change', async () => {
    script = { first: (context) => (context.big = { text: 'x'.repeat(10_000) }) };
    await durable.run(Last, {}, { id: 'sizes' });
    const steps = (await DBOS.listWorkflowSteps('sizes'))!;
    expect(steps.map(({ output }) => (output as string).length > 10_000)).to.eql([true, false, false, false]);
  });

  it("keep a member's name apart from the member, and show a root's field under its own name", async () => {
    const context = await replayed(3, { last: (_, step) => (step.state = 'paid') });
    expect([context.status, context.attributes.status, context.state]).to.deep.equal(['ok', 'paid', 'paid']);
  });

  it('reach a rollback as its perform left them, for invoked cases too', async () => {
    let released: unknown[] = [];
    let holds = 0;
    await replayed(3, {
      first: (_, step) => (step.held = ++holds),
      async second(_, step) {
        await step.invoke(First);
        await step.invoke(First);
      },
      last: (_, step) => step.abort(),
      rollback: (_, step) => released.push(step.held),
      final: (context) => ([context.released, released] = [released, []]),
    }).then((context) => expect(context.released).to.deep.equal([3, 2, 1]));
  });

  it('include the checked input, which is never checked again', async () => {
    script = {};
    await durable.run(WithInput, { amount: '5', lines: [{ sku: 'a' }] }, { id: 'input' });
    await replayFrom('input', 1);
    expect((await durable.result('input')).attributes).to.include({ amount: 500, isShared: true });
    expect(coercions).to.equal(1);
  });

  describe('that cannot be stored', () => {
    const cases: [unknown, string][] = [
      [() => 1, 'it is a function'],
      [{ deep: { onDone: Symbol() } }, 'a field "onDone" in it is a symbol'],
      [[new Unlisted()], 'it holds an instance of Unlisted. Add that class to "classes"'],
      [new WeakMap(), 'it is an instance of WeakMap. Keep plain data'],
      [new (class Money {})(), 'it is an instance of Money, whose name another class has too'],
      [
        {
          get broken() {
            throw new Error('no');
          },
        },
        'it is an object that cannot be read',
      ],
    ];
    for (const [value, words] of cases) {
      it(`fail the run, with rollback: ${words}`, async () => {
        const seen: unknown[] = [];
        script = {
          first: (_, step) => void (step.held = value),
          second: () => seen.push('second'),
          rollback: (_, step) => seen.push(step.held === value),
        };
        const error = await rejectionOf(durable.run(Last));
        expect(error).to.be.instanceOf(DefinitionError);
        expect(error.message).to.include(`The context's "held" cannot be stored: ${words}`);
        expect(error.suppressed).to.equal(undefined);
        expect(seen).to.deep.equal([true]);
      });
    }

    it('fail it on replay too, and also when the last perform writes them', async () => {
      let rollbacks = 0;
      const given = { last: (context) => (context.late = new Unlisted()), rollback: () => rollbacks++ };
      expect((await rejectionOf(replayed(3, given))).message).to.include('"late" cannot be stored');
      expect(rollbacks).to.equal(2);
    });

    it('leave a completed run completed, when a final writes them', async () => {
      const error = await rejectionOf(replayed(4, { final: (context) => (context.late = new Unlisted()) }));
      expect(error).to.be.instanceOf(CleanupError);
      expect(error.message).to.match(/^The run completed.*"late" cannot be stored/);
    });

    it('are refused at the start, when they are given', async () => {
      const error = await rejectionOf(
        durable.start(Last, {}, { id: 'given', context: { user: new Unlisted() } }),
      );
      expect(error.message).to.include('"user" cannot be stored');
      expect(await DBOS.getWorkflowStatus('given')).to.equal(null);
    });
  });

  describe('that are thrown', () => {
    const thrown = (error: unknown) => rejectionOf(replayed(2, { second: () => Promise.reject(error) }));

    it('keep their class, fields, cause and stack', async () => {
      const original = new TypeError('outer', { cause: new Declined({ code: 51 }) });
      const error = await thrown(original);
      expect(error).to.be.instanceOf(TypeError).and.include({ message: 'outer', stack: original.stack });
      expect(Object.keys(error)).to.deep.equal([]);
      expect(error.cause)
        .to.be.instanceOf(Declined)
        .and.deep.include({ reason: { code: 51 } });
      expect(await thrown(new TimeoutError('slow'))).to.be.instanceOf(TimeoutError);
      expect((await thrown(new CoercionError('taken'))).issues[0].code).to.equal('taken');
    });

    it('keep their name and storable fields, if their class is not listed', async () => {
      class Outage extends RangeError {
        name = 'Outage';
        code = 503;
        socket = new Unlisted();
      }
      const error = await thrown(new Outage('down'));
      expect(error.constructor).to.equal(RangeError);
      expect({ ...error }).to.deep.equal({ name: 'Outage', code: 503, socket: undefined });
      expect(await thrown(AbortSignal.abort().reason)).to.include({ name: 'AbortError' });
    });

    it('need not be errors', async () => {
      expect(await thrown({ code: 1 })).to.deep.equal({ code: 1 });
      expect(await thrown(undefined)).to.equal(undefined);
      expect((await thrown(new Unlisted())).message).to.include('an instance of Unlisted');
    });

    it('keep the context of a UseCaseError', async () => {
      @UseCase()
      class Count extends BaseUseCase {
        @Attribute(integer(), required) declare count: number;
      }
      const original = await rejectionOf(Count.performOrThrow({ count: 'x' }));
      const error = await thrown(original);
      expect(error).to.be.instanceOf(UseCaseError);
      expect(error.context.errorResponse).to.deep.equal(original.context.errorResponse);
      expect(error.context.errors).to.deep.equal(original.context.errors);
    });

    it("are kept beside a rollback's, in a CleanupError", async () => {
      const second = () => Promise.reject(new Declined({ code: 5 }));
      const error = await rejectionOf(
        replayed(3, { second, rollback: () => Promise.reject(new URIError('u')) }),
      );
      expect(error).to.be.instanceOf(CleanupError);
      expect([error.cause.constructor, error.errors[0].constructor]).to.deep.equal([Declined, URIError]);
      expect(error.context.aborted).to.equal(true);
    });
  });
});
