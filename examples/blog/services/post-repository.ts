import type { Insertable, Selectable, Updateable } from 'kysely';
import { injectable } from 'tsyringe';
import { BlogDatabase, type PostStatus, type Tables } from './blog-database';

export type Post = Selectable<Tables['posts']>;

export interface PostFilter {
  /** Drafts are listed for their author alone. */
  reader?: string;
  author?: string;
  statuses?: PostStatus[];
}

@injectable()
export class PostRepository {
  constructor(private readonly database: BlogDatabase) {}

  add(post: Insertable<Tables['posts']>): Promise<Post> {
    return this.database.db.insertInto('posts').values(post).returningAll().executeTakeFirstOrThrow();
  }

  find(id: number): Promise<Post | undefined> {
    return this.database.db.selectFrom('posts').selectAll().where('id', '=', id).executeTakeFirst();
  }

  findByTitle(title: string): Promise<Post | undefined> {
    return this.database.db.selectFrom('posts').selectAll().where('title', '=', title).executeTakeFirst();
  }

  async change(post: Post, changes: Updateable<Tables['posts']>): Promise<Post> {
    if (Object.keys(changes).length === 0) return post;
    const update = this.database.db.updateTable('posts').set(changes).where('id', '=', post.id);
    return update.returningAll().executeTakeFirstOrThrow();
  }

  async list(filter: PostFilter, offset: number, limit: number): Promise<{ posts: Post[]; total: number }> {
    let matches = this.database.db
      .selectFrom('posts')
      .where((post) => post('status', '!=', 'draft').or('author', '=', filter.reader ?? ''));
    if (filter.author !== undefined) matches = matches.where('author', '=', filter.author);
    if (filter.statuses) matches = matches.where('status', 'in', filter.statuses);
    const posts = await matches.selectAll().orderBy('id').offset(offset).limit(limit).execute();
    const { total } = await matches
      .select(({ fn }) => fn.countAll<number>().as('total'))
      .executeTakeFirstOrThrow();
    return { posts, total };
  }
}
