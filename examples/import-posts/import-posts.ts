import { Attribute, implicit, member, required, string, tryCoerce } from 'casework';
import { POST_STATUSES, type BlogDatabase, type PostStatus } from '../blog/services/blog-database';
import { PostRepository } from '../blog/services/post-repository';
import { CreatePostDto } from '../blog/use-cases/create-post';
import { readJsonLines } from './json-lines';

class ImportedPostDto extends CreatePostDto {
  @Attribute(string({ min: 1, max: 80, trim: true }), required) author!: string;
  @Attribute(member(POST_STATUSES), implicit('draft')) status!: PostStatus;
}

export interface Problem {
  path: (string | number)[];
  message: string;
}

/** `known` is a post that is there already, so a corrected file can be imported again. */
export type Outcome = { kind: 'stored' | 'known'; title: string } | { kind: 'refused'; problems: Problem[] };

/** JSON can spell these, but SQLite would not give them back. */
const UNSTORABLE = /[\0\p{Surrogate}]/u;

/** Stores each good line, and reports on every line. If it throws, nothing is stored. */
export async function importPosts(
  file: string,
  database: BlogDatabase,
  report: (line: number, outcome: Outcome) => void,
): Promise<void> {
  const posts = new PostRepository(database);
  await database.transaction(async () => {
    for await (const line of readJsonLines(file)) {
      const outcome = 'value' in line ? await importPost(line.value, posts) : refused([], line.problem);
      report(line.number, outcome);
    }
  });
}

async function importPost(value: unknown, posts: PostRepository): Promise<Outcome> {
  const result = tryCoerce(ImportedPostDto, value);
  if (!result.ok) return { kind: 'refused', problems: result.issues };
  const post = { ...result.value };
  const fields = Object.keys(post) as (keyof typeof post)[]; // a DTO has no other keys
  const spoilt = fields.find((field) => UNSTORABLE.test(post[field] ?? ''));
  if (spoilt) return refused([spoilt], 'must not hold a NUL or half of a surrogate pair');

  const earlier = await posts.findByTitle(post.title);
  if (earlier && fields.some((field) => earlier[field] !== post[field])) {
    return refused(['title'], 'is the title of another post');
  }
  const { title } = earlier ?? (await posts.add(post));
  return { kind: earlier ? 'known' : 'stored', title };
}

function refused(path: Problem['path'], message: string): Outcome {
  return { kind: 'refused', problems: [{ path, message }] };
}
