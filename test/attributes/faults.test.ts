import { expect } from 'chai';
import { registerDecorator } from 'class-validator';
import {
  array,
  Attribute,
  boolean,
  coerce,
  Compel,
  date,
  datetime,
  integer,
  nullable,
  optional,
  required,
  string,
  toJsonSchema,
  tryCoerce,
  tryCoerceAsync,
} from 'casework';
import { expectErrors, expectUnchanged, outcome } from './outcomes';

describe('inputs that validators often get wrong', () => {
  class Query {
    @Attribute(boolean(), optional) active?: boolean;
    @Attribute(array(integer()), optional) ids?: number[];
    @Attribute(integer(), optional) page?: number;
  }
  const query = (text: string) => Object.fromEntries(new URLSearchParams(text));

  it('reads active=false as false', () => {
    expect(coerce(Query, query('active=false')).active).to.equal(false);
  });

  it('reads ids=1 as a list', () => {
    expect(coerce(Query, query('ids=1')).ids).to.deep.equal([1]);
  });

  it('makes neither NaN of page=abc nor 0 of page=', () => {
    expectErrors(Query, { page: 'not_numeric' }, query('page=abc'), query('page='), query('page=+'));
    expect({ ...coerce(Query, query('page='), { blank: 'absent' }) }).to.deep.equal({});
  });

  it('leaves an absent optional field out, so a merge erases nothing', () => {
    class Dto {
      @Attribute(string(), required) a!: string;
      @Attribute(string(), optional) b?: string;
    }
    expect(Object.keys(new Dto())).to.include('b');
    expect({ b: 'kept', ...coerce(Dto, { a: 'x' }) }).to.deep.equal({ a: 'x', b: 'kept' });
  });

  class Named {
    @Attribute(string(), required) name!: string;
  }

  it('takes undefined as absent, not as text', () => {
    expectErrors(Named, { name: 'not_present' }, { name: undefined });
  });

  it('makes neither 1970 nor empty text of null', () => {
    class Patch {
      @Attribute(date(), optional) at?: Date;
      @Attribute(string(), optional) name?: string;
      @Attribute(nullable(date()), optional) until?: Date | null;
    }
    expectErrors(Patch, { at: 'not_valid', name: 'not_valid' }, { at: null, name: null, until: null });
    expect(coerce(Patch, { until: null }).until).to.equal(null);
  });

  it('refuses a nested DTO that is missing, or is an array', () => {
    class Account {
      @Attribute(Named, required) settings!: Named;
    }
    expectErrors(Account, { settings: 'not_present' }, {});
    expectErrors(Account, { settings: 'not_valid' }, { settings: [] }, { settings: [{ name: 'a' }] });
  });

  it('names the one wrong item of an array', () => {
    expect(tryCoerce(array(string({ min: 3, max: 4 })), ['abc', 'abcde'])).to.deep.include({
      issues: [{ path: [1], code: 'too_long', message: 'must be at most 4 characters long' }],
    });
  });

  it('runs no async rule on a field that has already failed', async () => {
    const queries: unknown[] = [];
    const IsFree: PropertyDecorator = ({ constructor: target }, name) => {
      const validator = { validate: async (value) => queries.push(value) > 0 };
      registerDecorator({ name: 'isFree', target, propertyName: String(name), async: true, validator });
    };
    class SignUp {
      @IsFree @Attribute(string({ min: 3 }), required) name!: string;
    }
    expect(await tryCoerceAsync(SignUp, { name: '' }))
      .to.have.property('issues')
      .with.lengthOf(1);
    expect(await tryCoerceAsync(SignUp, { name: 'abc' })).to.have.property('ok', true);
    expect(queries).to.deep.equal(['abc']);
  });

  it('keeps no state in a /g or /y pattern', () => {
    for (const pattern of [/ab/g, /ab/y]) {
      expectUnchanged(string({ pattern }), 'ab', 'ab');
      expectUnchanged(Compel.string().format(pattern), 'ab', 'ab');
      expect(pattern.lastIndex).to.equal(0);
    }
  });

  it('describes a datetime as a string in OpenAPI', () => {
    expect(toJsonSchema(datetime(), { target: 'openapi-3.0' })).to.deep.equal({
      type: 'string',
      format: 'date-time',
    });
  });

  it('reads only own properties', () => {
    expect(outcome(Named, Object.create({ name: 'inherited' }))).to.deep.equal({
      errors: { name: 'not_present' },
    });
  });
});
