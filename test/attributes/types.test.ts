import { expect } from 'chai';
import {
  any,
  array,
  Attribute,
  bigint,
  coerce,
  custom,
  date,
  hash,
  integer,
  member,
  nullable,
  optional,
  required,
  string,
  tryCoerce,
  variant,
  type Infer,
} from 'casework';
import type { Same } from './outcomes';

describe('the types of coercers', () => {
  it('follow from their arguments', () => {
    const schemas = {
      list: array(nullable(date)),
      choice: member(['a', 'b']),
      counts: hash(member(['a']), bigint),
      own: custom(async () => 1),
      vouched: any<{ a: 1 }>(),
    };
    const same: Same<
      { [Key in keyof typeof schemas]: Infer<(typeof schemas)[Key]> },
      {
        list: (Date | null)[];
        choice: 'a' | 'b';
        counts: Partial<Record<'a', bigint>>;
        own: number;
        vouched: { a: 1 };
      }
    > = true;
    expect(same && coerce(schemas.choice, 'a')).to.equal('a');
  });

  it('narrow by ok, and by a variant’s tag', () => {
    class Card {
      @Attribute(integer, required) number!: number;
    }
    class Cash {
      @Attribute(string, optional) note?: string;
    }
    const result = tryCoerce(variant('kind', { card: Card, cash: Cash }), { kind: 'card', number: 1 });
    // @ts-expect-error there is a value only if it is ok
    expect(result.value).to.be.an('object');
    if (!result.ok) return expect.fail();
    // @ts-expect-error only a card has a number
    expect(result.value.number).to.equal(1);
    expect(result.value.kind === 'card' && result.value.number).to.equal(1);
  });

  it('must fit their fields', () => {
    class Wrong {
      // @ts-expect-error the field cannot hold null
      @Attribute(nullable(string), optional) a?: string;
      // @ts-expect-error the field cannot hold 'b'
      @Attribute(member(['a', 'b']), optional) b?: 'a';
      // @ts-expect-error the items are numbers
      @Attribute(array(integer), optional) c?: string[];
    }
    expect({ ...coerce(Wrong, { a: null, b: 'b', c: '1' }) }).to.deep.equal({ a: null, b: 'b', c: [1] });
  });
});
