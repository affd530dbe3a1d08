import { expect } from 'chai';
import { Attribute, Compel, required, uri, type Infer } from 'casework';
import type { Same } from '../attributes/outcomes';

const { any, array, date, hash, integer, json, string } = Compel;

describe('a Compel result', () => {
  const order = hash().keys({
    id: integer().min(5),
    lines: array().items(hash().keys({ count: integer(), note: string().default('-') })),
    extra: hash(),
  });

  it('keeps unknown keys at the root and in a hash that declares none', () => {
    const result = order.validate({ id: null, lines: [{ more: 1 }, null], extra: { more: 1 }, more: 1 });
    expect(result).to.deep.include({
      errors: {},
      value: { id: null, lines: [{ note: '-' }, null], extra: { more: 1 }, more: 1 },
    });
  });

  it('holds what could be coerced, and the rest as given', () => {
    const errors = {
      id: ['cannot be less than 5'],
      lines: { 1: { count: ["'x' is not a valid Integer"] }, 2: ["'7' is not a valid Hash"] },
    };
    expect(order.validate({ id: '1', lines: [{ count: '2' }, { count: 'x' }, 7] })).to.deep.include({
      errors,
      value: { id: 1, lines: [{ count: 2, note: '-' }, { count: 'x', note: '-' }, 7], errors },
    });
  });

  it('has what is wrong with a root array or hash itself under base', () => {
    expect(array().required().validate(null)).to.deep.include({
      value: null,
      errors: { base: ['is required'] },
    });
    expect(order.validate('x').value).to.deep.equal({ errors: { base: ["'x' is not a valid Hash"] } });
    expect(order.validate({ lines: 'x' }).errors).to.deep.equal({ lines: ["'x' is not a valid Array"] });
  });

  it('treats __proto__ as a plain key', () => {
    const schema = hash().keys({ ['__proto__']: integer() });
    const { value, errors } = schema.validate(JSON.parse('{"__proto__":{"admin":true}}'));
    expect([Object.keys(value!), Object.keys(errors)]).to.deep.equal([
      ['__proto__', 'errors'],
      ['__proto__'],
    ]);
    expect(Object.getPrototypeOf(value)).to.equal(Object.prototype);
  });
});

describe('Compel’s types', () => {
  const person = hash()
    .required()
    .keys({ name: string().required().minLength(1), born: date().min('1900-01-01'), data: any().required() })
    .keys({
      land: string().in(['PT', 'GB']).default('PT'),
      ids: array().items(integer().required()).default([]),
      meta: json<{ a: 1 }>().required(),
    });

  it('follow from the rules, in any order', () => {
    const same: Same<
      Infer<typeof person>,
      {
        name: string;
        born?: Date | null | undefined;
        data: unknown;
        land: 'PT' | 'GB';
        ids: number[];
        meta: { a: 1 };
      }
    > = true;
    expect(same && Compel.runOrThrow({ name: 'a', data: 0, meta: '{"a":1}' }, person).land).to.equal('PT');
  });

  it('narrow by valid', () => {
    const result = Compel.run({ name: 'a', data: 0, meta: '{}' }, person);
    // @ts-expect-error an invalid value may be anything
    expect(result.value.name).to.equal('a');
    expect(result.valid && result.value.name.length).to.equal(1);
    expect(result.errors.name).to.equal(undefined);
  });

  it('are absent only where the input may be', () => {
    const named = hash().keys({ name: string().required() });
    expect(Compel.runOrThrow({ name: 'a' }, named).name).to.equal('a');
    expect(named.validate({ name: 'a' }).valueOrThrow().name).to.equal('a');
    const [parsed, sent] = [JSON.parse('null'), null as object | null];
    const [fromAny, fromNullable] = [Compel.runOrThrow(parsed, named), Compel.runOrThrow(sent, named)];
    const same: Same<[typeof fromAny, typeof fromNullable], [Infer<typeof named>, Infer<typeof named>]> =
      true;
    expect(same && [fromAny, fromNullable]).to.deep.equal([null, null]);
  });

  it('let text that may be absent stand in uri', () => {
    expect(Compel.isValid(null, uri(string()))).to.equal(false);
    expect(Compel.isValid('https://example.com', uri(string().maxLength(20)))).to.equal(true);
  });

  it('offer each rule only where it fits', () => {
    // @ts-expect-error only text has this rule
    expect(integer().email).to.equal(undefined);
    // @ts-expect-error the default is not among the choices
    expect(string().in(['a']).default('b').validate(null).valid).to.equal(false);
    class Dto {
      // @ts-expect-error the field cannot hold a number
      @Attribute(integer(), required) title!: string;
    }
    expect(Compel.runOrThrow({ title: '1' }, Dto).title).to.equal(1);
  });
});
