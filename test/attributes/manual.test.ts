import { expect } from 'chai';
import {
  any,
  array,
  Attribute,
  boolean,
  coerce,
  CoercionError,
  date,
  datetime,
  float,
  hash,
  implicit,
  integer,
  member,
  optional,
  required,
  string,
  uri,
  type SchemaLike,
} from 'casework';
import { expectErrors, expectUnchanged, expectValues, outcome } from './outcomes';

/** A DTO with the one optional field `foo`, as most of the manual's modules have. */
function foo(coercer: SchemaLike): (value: unknown) => unknown {
  class Foo {
    @Attribute(coercer, optional) foo?: unknown;
  }
  return (value) => ({ ...(outcome(Foo, { foo: value }) as object) });
}

const refused = (code: unknown) => ({ errors: { foo: code } });

describe('the examples of Coercive’s manual', () => {
  it('usage and required', () => {
    class Foo {
      @Attribute(string({ min: 1, max: 10 }), required) foo!: string;
    }
    expect(coerce(Foo, { foo: 'bar' }).foo).to.equal('bar');
    expect(() => coerce(Foo, { foo: 'more than 10 chars long' }))
      .to.throw(CoercionError, '"foo" must be at most 10 characters long')
      .with.deep.property('errors', { foo: 'too_long' });
    expectErrors(Foo, { foo: 'not_present', bar: 'unknown' }, { bar: 'foo is not here' });
  });

  it('optional', () => {
    class Foo {
      @Attribute(string({ min: 1, max: 10 }), required) foo!: string;
      @Attribute(any, optional) bar?: unknown;
    }
    expectErrors(Foo, { foo: 'not_present' }, { bar: 'foo is not here' });
  });

  it('implicit, whose default must pass too', () => {
    class Foo {
      @Attribute(string({ min: 1, max: 10 }), implicit('default')) foo!: string;
      @Attribute(any, optional) bar?: unknown;
    }
    class TooLong {
      @Attribute(string({ min: 1, max: 10 }), implicit('very long default value')) foo!: string;
    }
    expect({ ...coerce(Foo, { bar: 'any' }) }).to.deep.equal({ foo: 'default', bar: 'any' });
    expectErrors(TooLong, { foo: 'too_long' }, {});
  });

  it('string with a pattern', () => {
    const hex = foo(string({ pattern: /^[\da-f]+$/i }));
    expect(hex('REDBEETS')).to.deep.equal(refused('not_valid'));
    expect(hex('DEADBEEF')).to.deep.equal({ foo: 'DEADBEEF' });
  });

  it('date and datetime', () => {
    const day = new Date('1988-05-18T00:00:00Z');
    expect(foo(date)('1988-05-18')).to.deep.equal({ foo: day });
    expect(foo(date({ format: '%m-%d-%Y' }))('05-18-1988')).to.deep.equal({ foo: day });
    expect(foo(datetime)('1988-05-18T21:00:00Z')).to.deep.equal({ foo: new Date('1988-05-18T21:00:00Z') });
    expect(foo(date)('18th May 1988')).to.deep.equal(refused('not_valid'));
  });

  it('member', () => {
    expect(foo(member(['one', 'two', 'three']))(4)).to.deep.equal(refused('not_valid'));
  });

  it('integer, where text that is no number is not_numeric, as the gem itself says', () => {
    expect(['1', 'bar', '1.5', 1.5].map(foo(integer))).to.deep.equal([
      { foo: 1 },
      ...['not_numeric', 'not_numeric', 'float_not_permitted'].map(refused),
    ]);
    expect([0, 11].map(foo(integer({ min: 1, max: 10 })))).to.deep.equal(
      ['too_low', 'too_high'].map(refused),
    );
  });

  it('float', () => {
    expect(['bar', '0.1', '0.1e5'].map(foo(float))).to.deep.equal([
      refused('not_numeric'),
      { foo: 0.1 },
      { foo: 10000 },
    ]);
    expect(['0.5', 6.5].map(foo(float({ min: 1, max: 5.5 })))).to.deep.equal(
      ['too_low', 'too_high'].map(refused),
    );
  });

  it('boolean', () => {
    expect([true, 'true', null].map(foo(boolean))).to.deep.equal([
      { foo: true },
      { foo: true },
      refused('not_valid'),
    ]);
    expect(foo(boolean({ trueIf: member(['1', 'on']) }))('on')).to.deep.equal({ foo: true });
  });

  it('array', () => {
    expectUnchanged(array(string), ['one', 'two', 'three']);
    expectValues(
      array(string),
      [
        [1, 2, 3],
        ['1', '2', '3'],
      ],
      [
        [null, true],
        ['', 'true'],
      ],
    );
    expect(foo(array(string))([Object.create(null)])).to.deep.equal(refused(['not_valid']));
  });

  it('hash', () => {
    const prices = foo(hash(string({ max: 3 }), float));
    expect(prices({ bar: '0.1' })).to.deep.equal({ foo: { bar: 0.1 } });
    expect(prices({ barrrr: '0.1' })).to.deep.equal(refused({ barrrr: 'too_long' }));
  });

  it('uri', () => {
    expect(foo(uri(string))('http://example.com')).to.deep.equal({ foo: 'http://example.com' });
    expect(foo(uri(string))('not a url')).to.deep.equal(refused('not_valid'));
    const web = uri(string, { schemaFn: member(['http', 'https']) });
    expectUnchanged(web, 'https://example.com');
    expectErrors(web, 'unsupported_schema', 'ftp://example.com');
  });

  for (const [option, text, code] of [
    ['requirePath', 'https://example.com/page', 'no_path'],
    ['requirePort', 'https://example.com:433', 'no_port'],
    ['requireUser', 'https://user@example.com', 'no_user'],
    ['requirePassword', 'https://:secret@example.com', 'no_password'],
  ]) {
    it(`uri with ${option}`, () => {
      expectUnchanged(uri(string, { [option]: true }), text);
      expectErrors(uri(string, { [option]: true }), code, 'https://example.com');
    });
  }
});
