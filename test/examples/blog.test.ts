import { checkPlan } from 'casework';
import { failEachStep } from 'casework/testing';
import { expect } from 'chai';
import { openBlog } from '../../examples/blog/open-blog';
import { tour } from '../../examples/blog/tour';
import { ArchivePost } from '../../examples/blog/use-cases/archive-post';
import { CommentOnPost } from '../../examples/blog/use-cases/comment-on-post';
import { CreatePost } from '../../examples/blog/use-cases/create-post';
import { ListPosts } from '../../examples/blog/use-cases/list-posts';
import { PublishPost } from '../../examples/blog/use-cases/publish-post';

describe('the blog', () => {
  let blog: ReturnType<typeof openBlog>;
  const as = (name) => ({ context: { currentUser: { name } } });
  const rows = (table: 'posts' | 'comments') => blog.database.db.selectFrom(table).selectAll().execute();
  const create = (title, author = 'writer') =>
    blog.executor.run(CreatePost, { title, body: 'Text' }, as(author));
  const statusOf = async (useCase, input, name?) =>
    (await blog.executor.run(useCase, input, name && as(name))).status;
  const draft = { id: 1, author: 'writer', title: 'First', body: 'Text', summary: null, status: 'draft' };

  beforeEach(async () => {
    blog = openBlog();
    await create(' First ');
  });
  afterEach(() => blog.database.close());

  it('supplies every key that its plans need', () => {
    for (const useCase of [CreatePost, CommentOnPost, PublishPost, ArchivePost, ListPosts]) {
      expect(() => checkPlan(useCase, { given: ['currentUser'] })).not.to.throw();
    }
  });

  it('takes a post from draft to archive', async () => {
    expect(await rows('posts')).to.eql([draft]);
    expect(await statusOf(PublishPost, { id: '1' }, 'writer')).to.equal('ok');
    expect([[...blog.feed.postIds], blog.newsletter.sent]).to.eql([[1], ['First']]);
    const body = "'); drop table posts; --";
    expect(await statusOf(CommentOnPost, { id: 1, body }, 'reader')).to.equal('created');
    expect(await rows('comments')).to.eql([{ id: 1, postId: 1, author: 'reader', body }]);
    expect(await statusOf(ArchivePost, { id: 1 }, 'writer')).to.equal('ok');
    expect(await rows('posts')).to.eql([{ ...draft, status: 'archived' }]);
    expect(blog.feed.postIds).to.be.empty;
  });

  it('stores nothing for a wrong input, or one that names its own user', async () => {
    const context = await blog.executor.run(CreatePost, { title: 'No', currentUser: { name: 'writer' } });
    expect(context.errorResponse?.issues?.map(({ path, code }) => `${path} ${code}`)).to.eql([
      'title too_short',
      'body not_present',
      'currentUser unknown',
    ]);
    expect(await rows('posts')).to.eql([draft]);
  });

  it('refuses the wrong caller and the wrong moment', async () => {
    expect(await statusOf(PublishPost, { id: 1 })).to.equal('unauthorized');
    expect(await statusOf(PublishPost, { id: 1 }, 'reader')).to.equal('not_found');
    expect(await statusOf(PublishPost, { id: 2 }, 'writer')).to.equal('not_found');
    expect(await statusOf(ArchivePost, { id: 1 }, 'writer')).to.equal('conflict');
    expect(await statusOf(CommentOnPost, { id: 1, body: 'Early' }, 'writer')).to.equal('conflict');
    await statusOf(PublishPost, { id: 1 }, 'writer');
    expect(await statusOf(PublishPost, { id: 1 }, 'writer')).to.equal('conflict');
    expect(await statusOf(ArchivePost, { id: 1 }, 'reader')).to.equal('forbidden');
    expect([...blog.feed.postIds]).to.eql([1]);
  });

  it('restores the database and the feed, whichever step of publishing throws', async () => {
    let checks = 0;
    await failEachStep(PublishPost, {
      executor: blog.executor,
      input: { id: 1 },
      ...as('writer'),
      async check() {
        checks++;
        expect([await rows('posts'), [...blog.feed.postIds]]).to.eql([[draft], []]);
      },
    });
    expect(checks).to.equal(12);
  });

  it('gives a title to one of many overlapping runs', async () => {
    const results = await Promise.all(Array.from({ length: 20 }, () => create('Second')));
    expect(results.map(({ status }) => status)).to.have.members(['created', ...Array(19).fill('conflict')]);
    expect(await rows('posts')).to.have.length(2);
  });

  it('pages and filters, and lists a draft for its author alone', async () => {
    for (const [id, author] of [
      [2, 'writer'],
      [3, 'reader'],
      [4, 'writer'],
    ] as const) {
      await create(`Post ${id}`, author);
      await statusOf(PublishPost, { id }, author);
    }
    const list = async (input, name?) => {
      const { listing } = await blog.executor.runOrThrow(ListPosts, input, name && as(name));
      return [listing.posts.map(({ id }) => id), listing.total];
    };
    expect(await list({})).to.eql([[2, 3, 4], 3]);
    expect(await list({ page: '2', perPage: '2' })).to.eql([[4], 3]);
    expect(await list({ author: 'writer' }, 'reader')).to.eql([[2, 4], 2]);
    expect(await list({ status: 'draft' }, 'writer')).to.eql([[1], 1]);
  });

  it('shows in its tour that a failed run left a draft', async () => {
    const lines: string[] = [];
    await tour((line) => lines.push(line));
    const afterFailure = lines.join('\n').split('503 service_unavailable')[1].split('\n\n')[0];
    expect(afterFailure).to.include('post 2 by writer, draft').and.include('The feed holds: [1]');
  });
});
