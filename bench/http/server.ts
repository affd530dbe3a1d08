// One endpoint on loopback, behind the pipe that the argument names.
import { Body, Controller, Module, Post, ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { AttributePipe } from 'casework/nestjs';
import * as ours from '../validators/casework';
import * as stock from '../validators/class-validator';

const [pipe, platform] = process.argv.slice(2);

@Controller()
class Posts {
  @Post('AttributePipe')
  withAttributes(@Body(new AttributePipe()) body: ours.Body): object {
    return { title: body.title };
  }

  @Post('ValidationPipe')
  withStock(
    @Body(new ValidationPipe({ transform: true, whitelist: true, forbidNonWhitelisted: true }))
    body: stock.Body,
  ): object {
    return { title: body.title };
  }
}

@Module({ controllers: [Posts] })
class App {}

async function listen(): Promise<void> {
  const options = { logger: false } as const;
  const app = await (platform === 'Fastify'
    ? NestFactory.create(App, new FastifyAdapter(), options)
    : NestFactory.create(App, options));
  await app.listen(0, '127.0.0.1');
  process.on('disconnect', () => process.exit());
  process.send!(`${await app.getUrl()}/${pipe}`);
}

void listen();
