import type { Insertable, Selectable } from 'kysely';
import { injectable } from 'tsyringe';
import { BlogDatabase, type Tables } from './blog-database';

export type Comment = Selectable<Tables['comments']>;

@injectable()
export class CommentRepository {
  constructor(private readonly database: BlogDatabase) {}

  add(comment: Insertable<Tables['comments']>): Promise<Comment> {
    return this.database.db.insertInto('comments').values(comment).returningAll().executeTakeFirstOrThrow();
  }
}
