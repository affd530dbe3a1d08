import { ValidationPipe } from '@nestjs/common';
import { Attribute, BaseUseCase, custom, Executor, optional, required, string, UseCase } from 'casework';
import { AttributePipe } from 'casework/nestjs';
import { expect } from 'chai';
import { plainToInstance } from 'class-transformer';
import { IsInt } from 'class-validator';

class PaymentDto {
  @Attribute(custom((euros) => Number(euros) * 100), required, { key: 'euros' }) cents!: number;
  @Attribute(string({ max: 3 }), optional) note?: string;
  currency = 'EUR';
}

@UseCase({ input: PaymentDto })
class Pay extends BaseUseCase<PaymentDto> {
  perform() {
    this.context.paid = this.input.cents;
    this.context.paidIn = this.input.currency;
  }
}

for (const pipe of [new AttributePipe({ unknown: 'keep' }), new ValidationPipe({ transform: true })]) {
  describe(`a DTO that has passed ${pipe.constructor.name}`, () => {
    const piped = (body: object): Promise<any> =>
      pipe.transform(body, { type: 'body', metatype: PaymentDto });

    it('is not coerced again by a use case whose input it is', async () => {
      const context = await Pay.perform(await piped({ euros: 5 }), { context: { user: 1 } });
      expect(context.attributes).to.deep.equal({ user: 1, euros: 500, cents: 500, paid: 500, paidIn: 'EUR' });
    });

    it('is not coerced again beside a trusted value or a kept key', async () => {
      const trusting = async (note: string) => Pay.perform(await piped({ euros: 5 }), { context: { note } });
      expect((await trusting('ok')).valuesAt('paid', 'note')).to.deep.equal([500, 'ok']);
      expect((await trusting('too long')).errors[0].issues!.map(({ path }) => path)).to.deep.equal([
        ['note'],
      ]);
      const context = await new Executor({ unknown: 'keep' }).run(Pay, await piped({ euros: 5, more: 1 }));
      expect(context.valuesAt('paid', 'more')).to.deep.equal([500, 1]);
    });

    it('takes no value from the input for a field that has only an initialiser', async () => {
      const context = await Pay.perform(await piped({ euros: 5, currency: 'XXX' }));
      expect(context.valuesAt('paid', 'paidIn')).to.deep.equal([500, 'EUR']);
    });

    it('is still refused for a field set later, an unknown key or a given one', async () => {
      const pathsOf = async (input: object, given?: string[]) =>
        (await new Executor({ given }).run(Pay, input)).errors[0].issues!.map(({ path }) => path[0]);
      expect(await pathsOf(Object.assign(await piped({ euros: 5 }), { note: 'too long' }))).to.include(
        'note',
      );
      expect(await pathsOf(await piped({ euros: 5, admin: true }))).to.deep.equal(['admin']);
      expect(await pathsOf(await piped({ euros: 5, note: 'x' }), ['note'])).to.deep.equal(['note']);
    });
  });
}

describe('an instance of a DTO that no pipe has passed', () => {
  it('is checked like any input', async () => {
    for (const dto of [
      Object.assign(new PaymentDto(), { cents: 5 }),
      plainToInstance(PaymentDto, { euros: 5, note: 'too long' }),
    ]) {
      expect((await Pay.perform(dto)).status).to.equal('bad_request');
    }
  });
});

describe('a piped DTO with rules of class-validator', () => {
  class RefundDto {
    @Attribute(custom((euros) => Number(euros) * 100), required) amount!: number;
    @IsInt() orderId!: number;
    @IsInt() userId!: number;
  }
  @UseCase({ input: RefundDto })
  class Refund extends BaseUseCase {}

  it('is not coerced again beside a trusted value', async () => {
    const body = { amount: 5, orderId: 1, userId: 2 };
    const dto = await new AttributePipe().transform(body, { type: 'body', metatype: RefundDto });
    const context = await Refund.perform(dto, { context: { userId: 3 } });
    expect([context.completed, context.attributes]).to.deep.equal([
      true,
      { amount: 500, orderId: 1, userId: 3 },
    ]);
  });
});
