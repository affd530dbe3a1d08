import { expect } from 'chai';
import { Compel, InvalidObjectError } from 'casework';

describe('the examples of Compel’s manual', () => {
  it('usage', () => {
    const schema = Compel.hash().keys({
      first_name: Compel.string().required(),
      last_name: Compel.string().required(),
      birth_date: Compel.datetime(),
      address: Compel.hash().keys({
        line_one: Compel.string().required(),
        line_two: Compel.string().default('-'),
        post_code: Compel.string()
          .format(/^\d{4}-\d{3}$/)
          .required(),
        country_code: Compel.string().in(['PT', 'GB']).default('PT'),
      }),
    });
    const address = { line_one: 'Lisboa', post_code: '1100', country_code: 'PT' };
    const object = { first_name: 'First', birth_date: '1989-0', address };
    const errors = {
      last_name: ['is required'],
      birth_date: ["'1989-0' is not a parsable datetime with format: %FT%T"],
      address: { post_code: ['must match format ^\\d{4}-\\d{3}$'] },
    };
    const result = Compel.run(object, schema);
    expect(result).to.deep.include({
      valid: false,
      errors,
      value: { ...object, address: { ...address, line_two: '-' }, errors },
    });
    expect(schema.validate(object)).to.deep.equal(result);
  });

  it('the four ways to run', () => {
    const schema = Compel.integer();
    expect(Compel.run('1', schema)).to.deep.include({ valid: true, value: 1, errors: [], issues: [] });
    expect([Compel.runOrThrow('1', schema), schema.validate('1').valueOrThrow()]).to.deep.equal([1, 1]);
    expect([Compel.isValid('1', schema), Compel.isValid('x', schema)]).to.deep.equal([true, false]);
    expect(() => Compel.runOrThrow('x', schema))
      .to.throw(InvalidObjectError)
      .with.property('object', 'x');
  });

  it('any, whose length is that of its text', () => {
    expect([123, 'abc', 12].map((value) => Compel.isValid(value, Compel.any().length(3)))).to.deep.equal([
      true,
      true,
      false,
    ]);
    expect(
      Compel.any()
        .if((value) => value === 1)
        .validate(2).errors,
    ).to.deep.equal(['is invalid']);
  });

  it('array, hash and json', () => {
    const pair = Compel.hash().keys({ a: Compel.integer(), b: Compel.integer() });
    const pairs = [
      { a: 1, b: 2 },
      { a: 3, b: 4 },
    ];
    expect(Compel.runOrThrow([1, 2, 3], Compel.array())).to.deep.equal([1, 2, 3]);
    expect(Compel.runOrThrow(pairs, Compel.array().items(pair))).to.deep.equal(pairs);
    expect(Compel.runOrThrow({ a: 1, b: 2, c: 3 }, pair)).to.deep.equal({ a: 1, b: 2, c: 3 });
    expect(Compel.runOrThrow('{"a":1,"b":2,"c":3}', Compel.json())).to.deep.equal({ a: 1, b: 2, c: 3 });
  });

  it('date, datetime and time', () => {
    const day = new Date('2015-12-22T00:00Z');
    for (const start of [Compel.date, Compel.datetime, Compel.time]) {
      expect(Compel.runOrThrow('22/12/2015', start().format('%d/%m/%Y'))).to.deep.equal(day);
      expect(Compel.runOrThrow('2015-12-22T00:00:00', start().format('%d/%m/%Y').iso8601())).to.deep.equal(
        day,
      );
    }
  });

  it('boolean', () => {
    for (const pair of [
      [1, 0],
      [true, false],
      ['t', 'f'],
      ['yes', 'no'],
      ['y', 'n'],
    ]) {
      expect(pair.map((word) => Compel.runOrThrow(word, Compel.boolean()))).to.deep.equal([true, false]);
    }
  });

  it('validate', () => {
    const result = Compel.string()
      .format(/^\d{4}-\d{3}$/)
      .required()
      .validate('1234');
    expect(result).to.deep.include({ value: '1234', errors: ['must match format ^\\d{4}-\\d{3}$'] });
  });

  it('custom messages', () => {
    expect(
      Compel.string().required({ message: 'this is really required' }).validate(null).errors,
    ).to.deep.equal(['this is really required']);
    expect(Compel.string().is('Hello', { message: 'give me an Hello!' }).validate(null).errors).to.deep.equal(
      ['give me an Hello!'],
    );
  });

  it('the parameters of a web request', () => {
    const params = Compel.hash().keys({
      post: Compel.hash()
        .keys({
          title: Compel.string().required(),
          body: Compel.string(),
          published: Compel.boolean().default(false),
        })
        .required(),
    });
    expect(Compel.runOrThrow({ post: { title: 'a' } }, params)).to.deep.equal({
      post: { title: 'a', published: false },
    });
    expect(() => Compel.runOrThrow({ post: {} }, params))
      .to.throw(InvalidObjectError, '"post.title" is required')
      .that.deep.includes({
        object: { post: { published: false }, errors: { post: { title: ['is required'] } } },
        issues: [{ path: ['post', 'title'], code: 'not_present', message: 'is required' }],
      });
  });
});
