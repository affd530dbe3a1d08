import { Body, Controller, Get, HttpCode, Param, Patch, Post, Query } from '@nestjs/common';
import { ApiBearerAuth } from '@nestjs/swagger';
import { Executor, type RunOptions } from 'casework';
import { ApiUseCase } from 'casework/nestjs';
import { ArchivePost } from '../use-cases/archive-post';
import { CommentOnPost } from '../use-cases/comment-on-post';
import { CreatePost, CreatePostDto } from '../use-cases/create-post';
import { FindPost } from '../use-cases/find-post';
import { ListPosts, ListPostsDto } from '../use-cases/list-posts';
import { PublishPost } from '../use-cases/publish-post';
import { UpdatePost } from '../use-cases/update-post';
import { Caller } from './caller';

@Controller('posts')
@ApiBearerAuth()
export class PostsController {
  constructor(private readonly executor: Executor) {}

  // The first two routes type their argument as a DTO: the pipe checks it, and Swagger shows it.

  @Get()
  async list(@Query() query: ListPostsDto, @Caller() caller: RunOptions) {
    return (await this.executor.runOrThrow(ListPosts, query, caller)).listing;
  }

  @Post()
  async create(@Body() body: CreatePostDto, @Caller() caller: RunOptions) {
    return (await this.executor.runOrThrow(CreatePost, body, caller)).post;
  }

  // The others hand the raw input to the use case, which checks it. @ApiUseCase shows what that takes.

  @Get(':id')
  @ApiUseCase(FindPost)
  async find(@Param('id') id: string, @Caller() caller: RunOptions) {
    return (await this.executor.runOrThrow(FindPost, { id }, caller)).post;
  }

  @Patch(':id')
  @ApiUseCase(UpdatePost)
  async update(@Param('id') id: string, @Body() body: object, @Caller() caller: RunOptions) {
    return (await this.executor.runOrThrow(UpdatePost, { ...body, id }, caller)).post;
  }

  @Post(':id/comments')
  @ApiUseCase(CommentOnPost)
  async comment(@Param('id') id: string, @Body() body: object, @Caller() caller: RunOptions) {
    return (await this.executor.runOrThrow(CommentOnPost, { ...body, id }, caller)).comment;
  }

  @Post(':id/publish')
  @HttpCode(200)
  @ApiUseCase(PublishPost)
  async publish(@Param('id') id: string, @Caller() caller: RunOptions) {
    return (await this.executor.runOrThrow(PublishPost, { id }, caller)).post;
  }

  @Post(':id/archive')
  @HttpCode(200)
  @ApiUseCase(ArchivePost)
  async archive(@Param('id') id: string, @Caller() caller: RunOptions) {
    return (await this.executor.runOrThrow(ArchivePost, { id }, caller)).post;
  }
}
