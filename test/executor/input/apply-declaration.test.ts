import {
  array,
  Attribute,
  BaseUseCase,
  Compel,
  Executor,
  hash,
  integer,
  json,
  required,
  RequiredContext,
  string,
  UseCase,
} from 'casework';
import { expect } from 'chai';
import { z } from 'zod';
import { traced } from '../traced';

const { define } = traced();

describe("an issue's path hides the key of a hash", () => {
  const balances = { 'ada@example.com': { cents: 'many' } };
  class Balance {
    @Attribute(integer(), required) declare cents: number;
  }
  const rules = {
    'of ours': hash(string(), Balance),
    "of zod's": z.record(z.string(), z.object({ cents: z.number() })),
  };
  const pathsOf = (context) => context.errors[0].issues.map(({ path }) => path);

  for (const [name, rule] of Object.entries(rules)) {
    @UseCase()
    class Settle extends BaseUseCase {
      @Attribute(rule as any, required) declare balances: object;
    }

    it(`${name} that is trusted`, async () => {
      @UseCase()
      @RequiredContext({ balances: rule })
      class Requires extends BaseUseCase {}
      const run = (Case) => new Executor().run(Case, {}, { context: { balances } });
      expect(pathsOf(await run(Settle))).to.deep.equal([['balances', '…', 'cents']]);
      expect(JSON.stringify((await run(Requires)).errorResponse))
        .to.include('….cents')
        .and.not.to.include('ada');
    });

    it(`${name} that a step wrote, unless the client sent that key`, async () => {
      const Root = define('Root', {
        async perform(self) {
          self.context.balances = { ...balances, sent: { cents: 'few' } };
          await self.invoke(Settle);
        },
      });
      expect(pathsOf(await Root.perform({ accounts: ['sent'] }))).to.deep.equal([
        ['balances', '…', 'cents'],
        ['balances', 'sent', 'cents'],
      ]);
    });

    it(`${name}, unless the client sent the hash`, async () => {
      expect(pathsOf(await Settle.perform({ balances }))).to.deep.equal([
        ['balances', 'ada@example.com', 'cents'],
      ]);
    });
  }

  it('and so does a message about that key', async () => {
    const address = z.string().refine(() => false, { error: ({ input }) => `${input} is blocked` });
    const Root = define('Root', { input: Compel.hash().keys({ balances: hash(address, Balance) as any }) });
    const context = await new Executor().run(Root, {}, { context: { balances } });
    expect(context.errors[0].issues).to.deep.equal([
      { path: ['balances', '…'], code: 'custom', message: 'is not valid' },
    ]);
  });
});

describe("another library's message about a piece of a trusted text", () => {
  const blocked = z
    .string()
    .refine((text) => text === 'read', { error: ({ input }) => `${input} is blocked` });
  const samples = [
    [array(blocked, { separator: ',' }), 'read,read,sk_live_4242'],
    [json(z.object({ token: blocked })), '{ "token": "sk_live_4242" }'],
  ] as const;

  it('does not quote it', async () => {
    for (const [rule, scopes] of samples) {
      const Root = define('Root', { input: Compel.hash().keys({ scopes: rule }) });
      const messagesOf = ({ errors }) => errors[0].issues.map(({ message }) => message);
      expect(messagesOf(await new Executor().run(Root, {}, { context: { scopes } }))).to.deep.equal([
        'is not valid',
      ]);
      expect(messagesOf(await new Executor().run(Root, { scopes }))).to.deep.equal([
        'sk_live_4242 is blocked',
      ]);
    }
  });
});

it("another library's message about the whole input quotes what was sent, beside a trusted key", async () => {
  const input = z
    .object({ coupon: z.string(), userId: z.number() })
    .refine(() => false, { error: ({ input }) => `${(input as any).coupon} has expired` });
  const context = await new Executor().run(
    define('Root', { input }),
    { coupon: 'SPRING' },
    { context: { userId: 7 } },
  );
  expect(context.errors[0].issues![0].message).to.equal('SPRING has expired');
});
