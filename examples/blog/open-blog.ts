import { Executor } from 'casework';
import { container as root } from 'tsyringe';
import { BlogDatabase } from './services/blog-database';
import { Feed } from './services/feed';
import { Newsletter } from './services/newsletter';

/** The blog without any framework: its services in a tsyringe container, and an executor over that. */
export function openBlog(file?: string) {
  const database = new BlogDatabase(file);
  const feed = new Feed();
  const newsletter = new Newsletter();
  const container = root
    .createChildContainer()
    .registerInstance(BlogDatabase, database)
    .registerInstance(Feed, feed)
    .registerInstance(Newsletter, newsletter);
  const executor = new Executor({ container, given: ['currentUser'], transaction: database.transaction });
  return { executor, database, feed, newsletter };
}
