import type { INestApplication, LogLevel } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { AttributePipe } from 'casework/nestjs';
import { BlogModule } from './blog-module';
import { UnreadableRequestFilter } from './unreadable-request-filter';

/** Serves the blog on loopback, with Swagger UI at /docs. Port 0 takes any free one. */
export async function startApi(port: number, logger: LogLevel[]): Promise<INestApplication> {
  const app = await NestFactory.create(BlogModule, { logger });
  app.useGlobalPipes(new AttributePipe());
  app.useGlobalFilters(new UnreadableRequestFilter(app.getHttpAdapter()));
  const about = new DocumentBuilder()
    .setTitle('Blog')
    .setDescription('Authorize with `writer-token` or `reader-token`. The database is in memory.')
    .addBearerAuth()
    .build();
  SwaggerModule.setup('docs', app, SwaggerModule.createDocument(app, about), {
    // Without these two, Swagger UI folds the limits of each field away.
    swaggerOptions: { showCommonExtensions: true, defaultModelExpandDepth: 2 },
  });
  await app.listen(port, '127.0.0.1');
  return app;
}
