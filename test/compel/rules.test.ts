import { inspect } from 'node:util';
import { expect } from 'chai';
import { Compel, custom, DefinitionError, tryCoerceAsync, type SchemaLike } from 'casework';

const { any, array, boolean, date, float, hash, integer, json, string, time } = Compel;

describe('Compel’s rules', () => {
  const refusals: [SchemaLike, unknown, string, string][] = [
    [string(), 1, 'not_valid', "'1' is not a valid String"],
    [string(), { a: ['b', null] }, 'not_valid', `'{"a": ["b", null]}' is not a valid String`],
    [integer(), 1.9, 'float_not_permitted', "'1.9' is not a valid Integer"],
    [float(), '1e999', 'not_numeric', "'1e999' is not a valid Float"],
    [boolean(), 'button', 'not_valid', "'button' is not a valid Boolean"],
    [json(), '{', 'not_valid', "'{' is not a valid JSON"],
    [array(), 'a', 'not_valid', "'a' is not a valid Array"],
    [hash(), [1], 'not_valid', "'[1]' is not a valid Hash"],
    [date(), '2015-02-30', 'not_valid', "'2015-02-30' is not a parsable date with format: %Y-%m-%d"],
    [time().format('%R'), 5, 'not_valid', "'5' is not a parsable time with format: %R"],
    [date().format('%D', { message: 'no day: {{value}}' }), 'x', 'not_valid', 'no day: x'],
    [any().is([1]), [2], 'not_valid', 'must be [1]'],
    [any().is(null), 0, 'not_valid', 'must be null'],
    [any().is(3).required(), undefined, 'not_present', 'is required'],
    [string().length(3), '😀😀', 'too_short', 'cannot have length different than 3'],
    [array().length(1), [1, 2], 'too_long', 'cannot have length different than 1'],
    [hash().minLength(2), { a: 1 }, 'too_short', 'cannot have length less than 2'],
    [array().items(integer()).maxLength(1), ['a', 'b'], 'too_long', 'cannot have length greater than 1'],
    [string().in(['PT', 'GB']), 'ES', 'not_valid', 'must be within ["PT", "GB"]'],
    [string().range(['a']), 'b', 'not_valid', 'must be within ["a"]'],
    [integer().range([1, 3]), 2, 'not_valid', 'must be within [1, 3]'],
    [date().in(['2024-05-18']), '2024-05-19', 'not_valid', 'must be within ["2024-05-18"]'],
    [string().min('b'), 'a', 'too_low', 'cannot be less than b'],
    [integer().default(5).min(6), null, 'too_low', 'cannot be less than 6'],
    [
      date().format('%d/%m/%Y').max('31/12/2015'),
      '1/1/2016',
      'too_high',
      'cannot be greater than 31/12/2015',
    ],
    [string().in(['a'], { message: '{{value}}, {{value}}!' }), '$&', 'not_valid', '$&, $&!'],
    [string().email(), 'a', 'not_valid', 'must be an email address like name@example.com'],
    [string().url(), 'a', 'not_valid', 'must be a URL like https://example.com'],
  ];
  for (const [schema, input, code, message] of refusals) {
    it(`say of ${inspect(input)}: ${message}`, () => {
      expect(Compel.run(input, schema).issues).to.deep.equal([{ path: [], code, message }]);
    });
  }

  it('compare the coerced value, by content', () => {
    expect(Compel.isValid('y', boolean().is(true))).to.equal(true);
    expect(
      Compel.isValid(
        '20240518',
        date()
          .range([new Date('2024-05-18')])
          .min('2024-05-18')
          .max('2024-05-18'),
      ),
    ).to.equal(true);
    expect(Compel.isValid({ a: '1' }, hash().keys({ a: integer() }).is({ a: 1 }))).to.equal(true);
    expect(Compel.isValid('{ "a": 1 }', json().is('{"a":1}'))).to.equal(true);
  });

  it('all report, in order', () => {
    const schema = string()
      .format(/\d/)
      .minLength(3)
      .format(/[A-Z]/)
      .if(() => false);
    expect(schema.validate('a').errors).to.deep.equal([
      'must match format \\d',
      'cannot have length less than 3',
      'must match format [A-Z]',
      'is invalid',
    ]);
  });

  it('report beside the wrong length of an array or hash whose contents pass', () => {
    const pair = array()
      .items(integer())
      .length(2)
      .if((items) => items[0] !== 1);
    const wrongLength = 'cannot have length different than 2';
    expect(pair.validate(['1']).errors).to.deep.equal({ base: [wrongLength, 'is invalid'] });
    expect(pair.validate(['2']).errors).to.deep.equal({ base: [wrongLength] });
    expect(pair.validate(['x']).errors).to.deep.equal({ base: [wrongLength] });
    expect(hash().keys({ a: integer() }).length(2).is({ a: 2 }).validate({ a: 1 }).errors).to.deep.equal({
      base: [wrongLength, 'must be {"a": 2}'],
    });
  });

  it('start no async rule for an array of the wrong length', async () => {
    let asked = 0;
    const ask = async () => ++asked;
    for (const list of [array().items(custom(ask)), array().items(integer()).if(ask)]) {
      const result = await tryCoerceAsync(list.maxLength(1).if(Boolean), [1, 2]);
      expect(result).to.deep.include({ errors: 'too_long' });
    }
    expect(asked).to.equal(0);
  });

  it('take an object or an array as JSON that is parsed already, within the limits', () => {
    for (const text of ['{"a":[1]}', '[null]'])
      expect(Compel.runOrThrow(Compel.runOrThrow(text, json()), json())).to.deep.equal(JSON.parse(text));
    const circular: unknown[] = [];
    circular.push(circular);
    expect(json().validate(circular).issues[0].code).to.equal('too_deep');
    expect([5, true, new Date()].filter((value) => Compel.isValid(value, json()))).to.deep.equal([]);
  });

  it('leave an absent value alone, and a predicate never sees one', () => {
    const schema = string()
      .minLength(1)
      .email()
      .if(() => expect.fail());
    expect([null, undefined].map((value) => Compel.runOrThrow(value, schema))).to.deep.equal([
      null,
      undefined,
    ]);
  });

  it('give a hash’s predicate only a hash whose keys have passed', () => {
    const span = hash()
      .keys({ from: date().required(), to: date().required() })
      .if(({ from, to }) => from.getTime() <= to.getTime());
    expect(span.validate({ from: '2024-05-19', to: '2024-05-18' }).errors).to.deep.equal({
      base: ['is invalid'],
    });
    expect(span.validate({ to: '2024-05-18' }).errors).to.deep.equal({ from: ['is required'] });
  });

  it('know ordinary email addresses and URLs', () => {
    const passing = (schema: SchemaLike, texts: string[]) =>
      texts.filter((text) => Compel.isValid(text, schema));
    const emails = ["o'x+tag@mx1.s2.example.com", 'é@münchen.example', 'a@xn--mnchen-3ya.example'];
    const urls = ['https://example.com:8443?x=1', 'HTTP://example.museum', 'http://localhost/'];
    expect(
      passing(string().email(), [
        ...emails,
        '',
        'a@',
        'a@example',
        'a..b@example.com',
        'a@-x.example',
        'a@1.2',
        'a@example.com\n',
        'a b@example.com',
      ]),
    ).to.deep.equal(emails);
    expect(
      passing(string().url(), [
        ...urls,
        '',
        'example.com',
        '//example.com',
        'ftp://example.com',
        'http://',
        'javascript:alert(1)',
      ]),
    ).to.deep.equal(urls);
  });

  it('quote 80 characters of a value at most, and call none of its methods', () => {
    const quoted = (value: unknown) =>
      any().is(0, { message: '{{value}}' }).validate(value).issues[0].message;
    const loop: unknown[] = [];
    loop.push(loop);
    expect(quoted('😀'.repeat(80))).to.equal('😀'.repeat(80));
    expect(quoted('😀'.repeat(500))).to.equal(`${'😀'.repeat(79)}…`);
    expect(quoted(loop)).to.equal(`${'['.repeat(79)}…`);
    expect(quoted({ toString: () => expect.fail(), n: 1n })).to.equal('{"toString": function, "n": 1}');
    expect(quoted([new Date(0), new Map(), Symbol('s')])).to.equal(
      '[1970-01-01T00:00:00.000Z, [object Map], Symbol(s)]',
    );
  });
});

describe('a Compel builder', () => {
  it('never changes, and a later bound replaces an earlier one', () => {
    const base = integer().max(1);
    const wider = base.max(5).required();
    expect([3, null].map((value) => Compel.isValid(value, base))).to.deep.equal([false, true]);
    expect([3, null].map((value) => Compel.isValid(value, wider))).to.deep.equal([true, false]);
  });

  it('starts with no argument, so that none is ignored', () => {
    for (const start of [
      any,
      array,
      boolean,
      date,
      Compel.datetime,
      float,
      hash,
      integer,
      json,
      string,
      time,
    ]) {
      // @ts-expect-error it takes none
      expect(() => start({ a: string() })).to.throw(DefinitionError, 'starts with no argument');
    }
    expect(Compel.isValid(['a'], array().items(string))).to.equal(true);
  });

  it('adds keys to those it has', () => {
    const first = hash().unknown('refuse').keys({ a: integer().required() });
    expect(first.keys({ b: integer().required() }).validate({}).errors).to.have.all.keys('a', 'b');
    expect(first.validate({ a: 1, b: 1 }).errors).to.deep.equal({ b: ['is not allowed'] });
  });

  it('shares no default, and checks it like input', () => {
    for (const schema of [
      any().default([]),
      array().default([]),
      json().default([]),
      json().default(() => []),
      date().default('2024-05-18').format('%D'),
    ]) {
      const [one, two] = [null, undefined].map((absent) => Compel.runOrThrow(absent, schema));
      expect(one).to.deep.equal(two);
      expect(one).not.to.equal(two);
    }
    expect(
      Compel.runOrThrow(
        null,
        hash()
          .default({})
          .keys({ page: integer().default(1) }),
      ),
    ).to.deep.equal({ page: 1 });
  });

  const mistakes: [() => unknown, string][] = [
    [() => integer().min('x' as any), `min() needs a valid Integer, but got "x"`],
    [() => integer().default(1.5), 'default() needs a valid Integer'],
    [() => string().is(undefined as any), 'is() needs a valid String'],
    [() => date().max('soon'), 'max() needs a parsable date'],
    [() => array().default('a' as any), 'default() needs a valid Array'],
    [() => string().in('ab' as any), 'in() must be an array'],
    [() => string().in([1] as any), 'in() needs a valid String'],
    [() => any().length(-1), 'length() must be a whole number'],
    [() => any().if('name' as any), 'if() must be a function'],
    [() => string().format('^a' as any), 'format() must be a RegExp'],
    [() => date().format('%Q'), 'has "%Q"'],
    [() => array().items(undefined as any), 'items(): The schema is undefined'],
    [() => hash().keys({ a: 1 } as any), 'key "a": Expected a coercer'],
    [() => hash().keys(hash() as any), 'a schema for each key'],
    [() => hash().unknown('allow' as any), `unknown() must be 'refuse'`],
    [() => any().required({ msg: 'a' } as any), 'has no option "msg"'],
  ];
  for (const [make, message] of mistakes) {
    it(`throws at once: ${message}`, () => expect(make).to.throw(DefinitionError, message));
  }
});
