import { expect } from 'chai';
import {
  Attribute,
  coerce,
  DefinitionError,
  fetcher,
  implicit,
  integer,
  omit,
  optional,
  partial,
  pick,
  required,
  string,
  tryCoerce,
} from 'casework';

class Named {
  @Attribute(string({ max: 5 }), required, { key: 'user_name' }) name!: string;
}

class User extends Named {
  @Attribute(string(), implicit('member')) role!: string;
  @Attribute(integer(), optional) level = 1;
  @Attribute(string(), fetcher((input, key) => input[key] ?? input.user_name)) nick!: string;

  get label() {
    return this.name.toUpperCase();
  }

  greet() {
    return `Hello, ${this.name}`;
  }
}

const errorsOf = (dto, input) => (tryCoerce(dto, input) as any).errors;

describe('partial', () => {
  class Patch extends partial(User) {}

  it('brings back no default, initialiser or fetched value', () => {
    expect(Object.keys(coerce(Patch, {}))).to.deep.equal([]);
    expect({ ...coerce(Patch, { user_name: 'a' }) }).to.deep.equal({ name: 'a' });
  });

  it('checks what is sent, null included', () => {
    expect({ ...coerce(Patch, { level: '2', nick: 'n' }) }).to.deep.equal({ level: 2, nick: 'n' });
    expect(errorsOf(Patch, { user_name: 'abcdef', role: null, admin: true })).to.deep.equal({
      user_name: 'too_long',
      role: 'not_valid',
      admin: 'unknown',
    });
  });

  it('keeps methods, but no getter that counts on a field', () => {
    const patch = coerce(Patch, { user_name: 'a' });
    expect(patch.greet?.()).to.equal('Hello, a');
    expect('label' in patch).to.equal(false);
  });

  it('lets a subclass add a field or require one again', () => {
    class Update extends partial(User) {
      @Attribute(integer(), required) id!: number;
      @Attribute(string(), required) declare role: string;
    }
    expect(errorsOf(Update, {})).to.deep.equal({ id: 'not_present', role: 'not_present' });
  });

  it('leaves its source as it was', () => {
    expect(coerce(User, { user_name: 'a' })).to.include({ role: 'member', level: 1, nick: 'a' });
  });
});

describe('pick and omit', () => {
  it('keep the keys, defaults and initialisers of the fields that stay', () => {
    class Picked extends pick(User, ['name', 'role', 'level']) {}
    class Omitted extends omit(User, ['nick']) {}
    for (const dto of [Picked, Omitted]) {
      expect({ ...coerce(dto, { user_name: 'a' }) }).to.deep.equal({ name: 'a', role: 'member', level: 1 });
      expect(errorsOf(dto, { nick: 'n' })).to.deep.equal({ user_name: 'not_present', nick: 'unknown' });
    }
  });

  it('drop the initialiser and the type of a field that goes', () => {
    const dto = coerce(omit(User, ['level']), { user_name: 'a' });
    // @ts-expect-error the field is gone
    expect(dto.level).to.equal(undefined);
    expect(dto.label).to.equal('A');
  });

  it('combine with partial in either order', () => {
    for (const dto of [partial(pick(User, ['role', 'level'])), pick(partial(User), ['role', 'level'])]) {
      expect({ ...coerce(dto, {}) }).to.deep.equal({});
      expect(errorsOf(dto, { level: 'x', nick: 'n' })).to.deep.equal({
        level: 'not_numeric',
        nick: 'unknown',
      });
    }
  });

  it('refuse a name that is no field', () => {
    // @ts-expect-error it is misspelt
    expect(() => omit(User, ['roel'])).to.throw(DefinitionError, 'User has no field "roel"');
    expect(() => pick(User, 'role' as any)).to.throw(DefinitionError, 'must be an array');
  });

  it('refuse what is no class', () => {
    expect(() => partial(undefined as any)).to.throw(DefinitionError, 'circular import');
    expect(() => pick(string() as any, [])).to.throw(DefinitionError, 'takes a DTO class');
  });
});
