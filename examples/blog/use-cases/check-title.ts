import { BaseUseCase, ContextReader, UseCase } from 'casework';
import { PostRepository, type Post } from '../services/post-repository';

/** Refuses a title that another post has. */
@UseCase()
export class CheckTitle extends BaseUseCase {
  @ContextReader({ optional: true }) declare readonly title?: string;
  @ContextReader({ optional: true }) declare readonly post?: Post;

  constructor(private readonly posts: PostRepository) {
    super();
  }

  async perform() {
    if (this.title === undefined || this.title === this.post?.title) return;
    if (await this.posts.findByTitle(this.title)) this.failure('conflict', 'another post has this title');
  }
}
