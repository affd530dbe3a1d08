import type { Generated } from 'kysely';
import { Sqlite } from '../../sqlite';

export const POST_STATUSES = ['draft', 'published', 'archived'] as const;
export type PostStatus = (typeof POST_STATUSES)[number];

export interface Tables {
  posts: {
    id: Generated<number>;
    author: string;
    title: string;
    body: string;
    summary: string | null;
    status: Generated<PostStatus>;
  };
  comments: { id: Generated<number>; postId: number; author: string; body: string };
}

const SCHEMA = `
  create table if not exists posts (
    id integer primary key,
    author text not null,
    title text not null unique,
    body text not null,
    summary text,
    status text not null default 'draft'
  );
  create table if not exists comments (
    id integer primary key,
    postId integer not null references posts,
    author text not null,
    body text not null
  );
`;

export class BlogDatabase extends Sqlite<Tables> {
  constructor(file?: string) {
    super(file, SCHEMA);
  }
}
