import { setImmediate } from 'node:timers/promises';
import {
  DefinitionError,
  Depends,
  Target,
  UseCase,
  Validator,
  type Report,
  type TargetOptions,
} from 'casework';
import { expect } from 'chai';
import { IsEmail, MinLength, ValidateNested } from 'class-validator';
import { injectable } from 'tsyringe';
import { rejection, traced } from '../executor/traced';

class Comment {
  @MinLength(3) title = 'fine';
  @IsEmail({}, { groups: ['publish'] }) email = 'a@example.com';
}

class Post {
  @MinLength(3) title = 'fine';
  @ValidateNested() comments: Comment[] = [];
}

const a = <T extends object>(Class: new () => T, fields: Partial<T> = {}) =>
  Object.assign(new Class(), fields);
const issuesOf = ({ errors }) =>
  errors.flatMap(({ issues }) => issues.map(({ path, code }) => `${path.join('.')} ${code}`));

function validatorOf(key: string, options?: TargetOptions) {
  @UseCase()
  @Target(key, options)
  class Check extends Validator {}
  return Check;
}

describe('Validator', () => {
  it("runs the rules of the target's class, with paths that start at the context", async () => {
    expect((await validatorOf('post').perform({ post: a(Post) })).completed).to.equal(true);
    const post = a(Post, { title: '', comments: [a(Comment), a(Comment, { title: '' })] });
    const context = await validatorOf('post').perform({ post });
    expect(context.errors[0]).to.include({
      status: 'unprocessable_entity',
      message: 'invalid post',
      className: 'Check',
    });
    expect(context.errors[0].issues!.map(({ path }) => path)).to.deep.equal([
      ['post', 'title'],
      ['post', 'comments', 1, 'title'],
    ]);
  });

  it('checks each item of an array inside another object against a rules class', async () => {
    const post: { comments: unknown[] } = {
      comments: [
        { title: 'fine', email: 'a@example.com', constructor: 1 },
        { title: '', email: 'a@example.com' },
        null,
        5,
      ],
    };
    expect(
      issuesOf(await validatorOf('comments', { in: 'post', rules: Comment }).perform({ post })),
    ).to.deep.equal([
      'post.comments.1.title minLength',
      'post.comments.2 not_present',
      'post.comments.3 not_valid',
    ]);
  });

  it('follows groups and skipIf', async () => {
    const comment = a(Comment, { title: '', email: 'no' });
    expect(
      issuesOf(await validatorOf('comment', { groups: ['publish'] }).perform({ comment })),
    ).to.deep.equal(['comment.email isEmail']);
    const Skips = validatorOf('comment', { skipIf: (context) => context.draft });
    expect((await Skips.perform({ comment, draft: true })).completed).to.equal(true);
    expect((await Skips.perform({ comment })).completed).to.equal(false);
  });

  it('then runs validate, with its services', async () => {
    @injectable()
    class Titles {
      isTaken = (title: string) => setImmediate(title === 'no');
    }
    @UseCase()
    @Target('post')
    class Unique extends Validator {
      constructor(private readonly titles: Titles) {
        super();
      }
      async validate(post: Post, report: Report) {
        if (await this.titles.isTaken(post.title)) report('title', 'is taken', 'taken');
        report([], 'is odd');
      }
    }
    expect(issuesOf(await Unique.perform({ post: a(Post, { title: 'no' }) }))).to.deep.equal([
      'post.title minLength',
      'post.title taken',
      'post not_valid',
    ]);
  });

  it('lets all validators report, and nothing after them run', async () => {
    @UseCase()
    @Depends(validatorOf('a'), validatorOf('b', { in: 'missing' }))
    @Target('c')
    class All extends Validator {}
    const { define, entered } = traced();
    const context = await define('Save', { depends: [All] }).perform();
    expect(issuesOf(context)).to.deep.equal(['a not_present', 'missing.b not_present', 'c not_present']);
    expect(entered('perform')).to.equal('');
  });

  it('refuses a target with no rules at all', async () => {
    const error = await rejection(validatorOf('post').perform({ post: { title: '' } }));
    expect(error).to.be.instanceOf(DefinitionError);
    expect(error.message).to.match(/Check.*"post" has no rules/);
  });
});
