import {
  Attribute,
  BaseUseCase,
  Compel,
  Executor,
  hash,
  integer,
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
