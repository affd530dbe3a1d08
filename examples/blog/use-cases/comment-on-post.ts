import {
  Attribute,
  BaseUseCase,
  ContextReader,
  ContextWriter,
  Depends,
  required,
  string,
  UseCase,
} from 'casework';
import { CommentRepository, type Comment } from '../services/comment-repository';
import type { Post } from '../services/post-repository';
import type { User } from '../user';
import { Authenticate } from './authenticate';
import { FindPost } from './find-post';

@UseCase({ transactional: true })
@Depends(Authenticate, FindPost)
export class CommentOnPost extends BaseUseCase {
  @Attribute(string({ min: 1, max: 1000, trim: true }), required) declare body: string;
  @ContextReader() declare readonly currentUser: User;
  @ContextReader() declare readonly post: Post;
  @ContextWriter() declare comment: Comment;

  constructor(private readonly comments: CommentRepository) {
    super();
  }

  async perform() {
    if (this.post.status !== 'published') this.failureNow('conflict', 'only a published post takes comments');
    this.comment = await this.comments.add({
      postId: this.post.id,
      author: this.currentUser.name,
      body: this.body,
    });
    this.setStatus('created');
  }
}
