import { Module, type OnApplicationShutdown } from '@nestjs/common';
import { CaseworkModule } from 'casework/nestjs';
import { BlogDatabase } from '../services/blog-database';
import { CommentRepository } from '../services/comment-repository';
import { Feed } from '../services/feed';
import { Newsletter } from '../services/newsletter';
import { PostRepository } from '../services/post-repository';
import { ArchivePost } from '../use-cases/archive-post';
import { CommentOnPost } from '../use-cases/comment-on-post';
import { CreatePost } from '../use-cases/create-post';
import { ListPosts } from '../use-cases/list-posts';
import { PublishPost } from '../use-cases/publish-post';
import { UpdatePost } from '../use-cases/update-post';
import { PostsController } from './posts-controller';

@Module({
  providers: [{ provide: BlogDatabase, useFactory: () => new BlogDatabase() }],
  exports: [BlogDatabase],
})
class DatabaseModule implements OnApplicationShutdown {
  constructor(private readonly database: BlogDatabase) {}

  onApplicationShutdown() {
    return this.database.close();
  }
}

@Module({
  imports: [
    DatabaseModule,
    CaseworkModule.forRootAsync({
      useCases: [CreatePost, UpdatePost, CommentOnPost, PublishPost, ArchivePost, ListPosts],
      given: ['currentUser'],
      imports: [DatabaseModule],
      inject: [BlogDatabase],
      useFactory: ({ transaction }: BlogDatabase) => ({ transaction }),
    }),
  ],
  providers: [PostRepository, CommentRepository, Feed, Newsletter],
  controllers: [PostsController],
})
export class BlogModule {}
