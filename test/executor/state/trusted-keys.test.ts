import {
  any,
  Attribute,
  BaseUseCase,
  custom,
  Executor,
  fetcher,
  hash,
  nullable,
  required,
  string,
  UseCase,
  variant,
} from 'casework';
import { expect } from 'chai';
import { z } from 'zod';
import { traced } from '../traced';

const { define } = traced();

class Session {
  get tenantId() {
    return 'trusted';
  }
  refresh() {}
}
class Card {
  @Attribute(string(), required, { key: 'tenant_id' }) declare tenantId: string;
}
class Cash {
  @Attribute(string(), required) declare till: string;
}

function inputOf(input, body: object, context: object, given: string[] = []) {
  const Root = define('Root', { input, perform: (self) => ({ ...(self.input as object) }) });
  return new Executor({ given }).call(Root, body, { context });
}

describe('trusted data and an input schema that is a union', () => {
  const card = z.object({ kind: z.literal('card'), tenantId: z.string() });
  const cash = z.strictObject({ kind: z.literal('cash') });

  it("a getter wins over a member's key", async () => {
    const unions = [
      z.discriminatedUnion('kind', [card, cash]),
      card.and(z.object({})),
      variant('kind', { card }),
      nullable(card),
    ];
    for (const union of unions)
      expect(await inputOf(union, { kind: 'card', tenantId: 'sent' }, new Session())).to.deep.equal({
        kind: 'card',
        tenantId: 'trusted',
      });
  });

  it("a trusted key wins over the key of a member's renamed field, and a given one refuses it", async () => {
    const samples = [
      [variant('kind', { card: Card, cash }), { kind: 'card' }],
      [nullable(Card), {}],
    ] as const;
    for (const [union, tag] of samples) {
      const body = { ...tag, tenant_id: 'sent' };
      for (const context of [new Session(), { tenantId: 'trusted' }])
        expect(await inputOf(union, body, context)).to.deep.equal({ ...tag, tenantId: 'trusted' });
      const error: any = await inputOf(union, body, {}, ['tenantId']).catch((error) => error);
      expect(error.context.errors[0].issues).to.deep.include({
        path: ['tenant_id'],
        code: 'unknown',
        message: 'is not allowed',
      });
    }
  });

  it('a member that lacks the key is not shown it', async () => {
    const [body, context] = [{ kind: 'cash', till: 'east' }, { tenantId: 'trusted' }];
    const payment = variant('kind', { card: Card, cash: Cash });
    expect(await inputOf(payment, body, context)).to.deep.equal(body);
    expect(await inputOf(payment, { kind: 'card' }, context)).to.deep.equal({ kind: 'card', ...context });
    expect(await inputOf(z.union([card, cash]), { kind: 'cash' }, context)).to.deep.equal({ kind: 'cash' });

    const Pay = define('Pay', {
      input: payment,
      perform: (self) => void (self.context.paid = { ...(self.input as object) }),
    });
    const Root = define('Root', { perform: (self) => self.invoke(Pay) });
    expect((await new Executor().run(Root, body, { context })).attributes.paid).to.deep.equal(body);
  });
});

describe('input under the name of a trusted getter that no plan names', () => {
  it("is not shown to a schema without keys, which sees that under a method's name", async () => {
    for (const input of [
      any(),
      hash(string(), string()),
      z.record(z.string(), z.string()),
      custom((sent) => sent),
    ])
      expect(await inputOf(input, { tenantId: 'sent', refresh: 'yes' }, new Session())).to.deep.equal({
        refresh: 'yes',
      });
  });

  it('is not shown to a fetcher', async () => {
    @UseCase({ unknown: 'keep' })
    class Root extends BaseUseCase {
      @Attribute(string(), fetcher((input) => input.tenantId ?? 'none')) declare owner: string;
    }
    expect((await new Executor().run(Root, { tenantId: 'sent' }, { context: new Session() })).owner).to.equal(
      'none',
    );
  });
});
