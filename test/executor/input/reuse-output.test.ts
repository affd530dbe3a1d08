import {
  Attribute,
  coerce,
  coerceAsync,
  Compel,
  custom,
  Executor,
  hash,
  integer,
  lazy,
  nullable,
  required,
  schemaOf,
  string,
  variant,
} from 'casework';
import { expect } from 'chai';
import { z } from 'zod';
import { traced } from '../traced';

const { define } = traced();
const caseOf = (input) => define('Root', { input, perform: (self) => self.input });

describe('an input that was checked before the run', () => {
  const cents = custom((euros) => Number(euros) * 100);
  const zod = z.object({ amount: z.number().transform((euros) => euros * 100), userId: z.number() });
  class Dto {
    @Attribute(cents, required) declare amount: number;
    @Attribute(integer(), required) declare userId: number;
  }
  class Renamed {
    @Attribute(cents, required, { key: 'amount' }) declare cents: number;
    @Attribute(integer(), required) declare userId: number;
  }
  const schemas = {
    zod,
    'a lazy zod': lazy(() => zod),
    'a nullable zod': nullable(zod),
    'a DTO': Dto,
    Compel: Compel.hash().keys({ amount: cents, userId: integer() }),
    'a hash': hash(string(), cents),
    'a hash that converts its keys': hash(
      custom((key) => (key === 'userId' ? key : `x-${key}`)),
      integer(),
    ),
    'a custom rule': custom((sent: any) => ({ ...sent, amount: sent.amount * 100 })),
    'a custom rule that changes its argument': custom((sent: any) =>
      Object.assign(sent, { amount: sent.amount * 100 }),
    ),
    'a variant of a DTO': variant('kind', { card: Dto }),
    'a variant of a DTO with a renamed field': variant('kind', { card: Renamed }),
    'a variant of a DTO and zod': variant('kind', { card: Dto, cash: zod }),
    'a variant of zod': variant('kind', { card: nullable(zod) }),
  };

  for (const [name, schema] of Object.entries<any>(schemas)) {
    it(`gives what the body itself would, with ${name}`, async () => {
      const Root = caseOf(schema);
      const Caller = define('Caller', {
        input: schema,
        perform: (self) => self.invokeNow(Root, self.input as object),
      });
      const body = () => ({ amount: 5, userId: 1, ...(name.includes('variant') && { kind: 'card' }) });
      const checks = [schema, schemaOf(Root)];
      const ways = [
        ...checks.map((one) => [one]),
        ...checks.flatMap((one) => checks.map((two) => [one, two])),
      ];

      for (const context of [{}, { userId: 2 }]) {
        const call = async (Case, input) => ({
          ...((await new Executor().call(Case, input, { context })) as object),
        });
        const expected = await call(Root, body());
        for (const way of ways) {
          const checked = () => way.reduce((input, each) => coerce(each, input), body());
          expect(await call(Root, checked())).to.deep.equal(expected);
          expect(await call(Caller, checked())).to.deep.equal(expected);
        }
      }
    });
  }
});

describe("when a trusted value replaces a key in the result of another library's schema", () => {
  const order = z.object({
    euros: z.string().transform((text) => Number(text) * 100),
    card: z.object({ number: z.string() }),
    userId: z.number().positive(),
  });
  const body = () => ({ euros: '5', card: { number: '4242' }, userId: 1 });
  const expected = { euros: 500, card: { number: '4242' }, userId: 2 };
  const call = (Root, input, context: object = { userId: 2 }) =>
    new Executor().call(Root, input, { context });

  it('a rule that changes a type still passes', async () => {
    const byHand = custom((sent) => order.parse(sent));
    for (const input of [order, order.refine(async () => true), byHand]) {
      const Root = caseOf(input);
      for (const schema of [input, schemaOf(Root)])
        expect(await call(Root, await coerceAsync(schema as any, body()))).to.deep.equal(expected);
    }
  });

  it('what the schema derives comes from the trusted value', async () => {
    const owned = order.transform(({ userId, ...rest }) => ({ ...rest, owner: `user ${userId}` }));
    expect(await call(caseOf(owned), coerce(owned, body()))).to.deep.equal({
      euros: 500,
      card: { number: '4242' },
      owner: 'user 2',
    });
  });

  it('the trusted value is checked', async () => {
    const context = await new Executor().run(caseOf(order), coerce(order, body()), {
      context: { userId: -2 },
    });
    expect(context.errors[0].issues!.map(({ path }) => path)).to.deep.equal([['userId']]);
  });

  it('a later change to the body does not count', async () => {
    const sent = body();
    const checked = coerce(order, sent);
    sent.card.number = '****';
    expect(await call(caseOf(order), checked)).to.deep.equal(expected);
  });

  it('a form adds nothing to a trusted list', async () => {
    const form = z.object({ tags: z.array(z.string()), roles: z.array(z.string()) });
    const checked = coerce(form, { 'tags[]': 'new', 'roles[]': 'admin' }, { form: true });
    expect(await call(caseOf(form), checked, { roles: ['guest'] })).to.deep.equal({
      tags: ['new'],
      roles: ['guest'],
    });
  });

  it('a write to the result of a custom rule is not lost', async () => {
    const input = custom((sent: any) => ({ ...sent, euros: Number(sent.euros) * 100 }));
    const checked = coerce(input, body());
    checked.card = { number: '5555' };
    expect(await call(caseOf(input), checked)).to.deep.equal({ ...expected, card: { number: '5555' } });
  });
});

it('a custom rule that gives its argument back unchanged judges it each time', () => {
  for (const prototype of [Object.prototype, null, Object.create(null)]) {
    let calls = 0;
    const judge = custom((sent) => (calls++, sent));
    const query = Object.assign(Object.create(prototype), { tags: ['new'] });
    query.self = query;
    coerce(judge, coerce(judge, query));
    expect(calls).to.equal(2);
  }
});
