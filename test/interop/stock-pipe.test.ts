import { ValidationPipe } from '@nestjs/common';
import { expect } from 'chai';
import { IsEmail } from 'class-validator';
import {
  Attribute,
  BaseUseCase,
  coerce,
  implicit,
  integer,
  partial,
  required,
  schemaOf,
  string,
  toJsonSchema,
  UseCase,
} from 'casework';

describe('the bridge', () => {
  class Dto {
    @Attribute(integer(), required) id!: number;
    @Attribute(string(), implicit('user')) role!: string;
  }
  class Mixed extends Dto {
    @IsEmail() email!: string;
  }
  it('coerces in the stock pipe', async () => {
    const pipe = new ValidationPipe({ transform: true });
    expect({ ...(await pipe.transform({ id: '1' }, { type: 'body', metatype: Dto })) }).to.deep.equal({
      id: 1,
      role: 'user',
    });
  });
  it('runs mixed and partial classes', () => {
    expect({ ...coerce(Mixed, { id: '1', email: 'a@example.com' }) }).to.deep.equal({
      id: 1,
      role: 'user',
      email: 'a@example.com',
    });
    expect({ ...coerce(partial(Mixed), {}) }).to.deep.equal({});
  });
  it('describes a use case', () => {
    @UseCase({ input: Dto })
    class Find extends BaseUseCase {
      @Attribute(integer(), required) declare page: number;
    }
    expect(toJsonSchema(Find)).to.deep.include({ required: ['id', 'page'], additionalProperties: false });
    expect(schemaOf(Find)['~standard'].validate({ id: '1', page: '2' })).to.deep.equal({
      value: { id: 1, role: 'user', page: 2 },
    });
  });
});
