import { expect } from 'chai';
import {
  array,
  Attribute,
  coerce,
  implicit,
  integer,
  lazy,
  optional,
  required,
  string,
  tryCoerce,
} from 'casework';

describe('a DTO class', () => {
  class Comment {
    @Attribute(string({ min: 1, max: 10 }), required) text!: string;
    @Attribute(integer, optional) votes?: number;
    @Attribute(array(lazy(() => Comment)), implicit([])) replies!: Comment[];
  }

  it('gives an instance, with no property for an absent optional field', () => {
    const comment = coerce(Comment, { text: 'a', replies: [{ text: 'b', votes: '2' }] });
    expect(comment.replies[0]).to.be.instanceOf(Comment).and.include({ votes: 2 });
    expect('votes' in comment).to.equal(false);
  });

  it('reports every issue with its path, and the tree of codes', () => {
    expect(tryCoerce(Comment, { replies: [{ text: 'a' }, { text: '' }], admin: true })).to.deep.equal({
      ok: false,
      issues: [
        { path: ['text'], code: 'not_present', message: 'is required' },
        { path: ['replies', 1, 'text'], code: 'is_empty', message: 'must not be empty' },
        { path: ['admin'], code: 'unknown', message: 'is not allowed' },
      ],
      errors: { text: 'not_present', replies: [null, { text: 'is_empty' }], admin: 'unknown' },
    });
  });

  it('does not compile where the field cannot hold the value', () => {
    class Wrong {
      // @ts-expect-error a number does not fit a string
      @Attribute(integer(), required) title!: string;
    }
    expect(coerce(Wrong, { title: '1' }).title).to.equal(1);
  });
});
