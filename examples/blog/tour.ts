import type { UseCaseClass } from 'casework';
import { openBlog } from './open-blog';
import { ArchivePost } from './use-cases/archive-post';
import { CommentOnPost } from './use-cases/comment-on-post';
import { CreatePost } from './use-cases/create-post';
import { PublishPost } from './use-cases/publish-post';

/** Runs the use cases directly, and prints each outcome with what the database then holds. */
export async function tour(print: (line: string) => void): Promise<void> {
  const { executor, database, feed, newsletter } = openBlog();

  async function run(name: string, useCase: UseCaseClass, input: object): Promise<void> {
    const context = await executor.run(useCase, input, { context: { currentUser: { name } } });
    print(`  ${name}: ${useCase.name} ${JSON.stringify(input)}`);
    print(
      `    -> ${context.httpStatus} ${context.status}${context.completed ? '' : `: ${context.errorResponse.message}`}`,
    );
    for (const { path, code, message } of context.errorResponse?.issues ?? []) {
      print(`       ${path.join('.')} ${message} (${code})`);
    }
  }

  async function showStored(): Promise<void> {
    print('  The database holds:');
    for (const post of await database.db.selectFrom('posts').selectAll().execute()) {
      print(`    post ${post.id} by ${post.author}, ${post.status}: ${post.title}`);
    }
    for (const comment of await database.db.selectFrom('comments').selectAll().execute()) {
      print(`    comment ${comment.id} by ${comment.author} on post ${comment.postId}: ${comment.body}`);
    }
    print(`  The feed holds: ${JSON.stringify([...feed.postIds])}\n`);
  }

  print('1. A success');
  await run('writer', CreatePost, { title: '  Hello, world ', body: 'A first post.' });
  await run('writer', PublishPost, { id: '1' });
  await run('reader', CommentOnPost, { id: '1', body: 'Welcome!' });
  await showStored();

  print('2. A refused input: no hook runs');
  await run('reader', CreatePost, { title: 'No', currentUser: { name: 'writer' } });
  await showStored();

  print(
    '3. A failure that is rolled back: post 2 is published and put in the feed, then the newsletter is down',
  );
  await run('writer', CreatePost, { title: 'Second thoughts', body: 'Another post.' });
  newsletter.online = false;
  await run('writer', PublishPost, { id: 2 });
  await showStored();

  print('4. Only its author archives a post');
  await run('reader', ArchivePost, { id: 1 });
  await run('writer', ArchivePost, { id: 1 });
  await showStored();

  await database.close();
}
