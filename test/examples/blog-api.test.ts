import SwaggerParser from '@apidevtools/swagger-parser';
import { ValidationPipe } from '@nestjs/common';
import { AttributePipe } from 'casework/nestjs';
import { expect } from 'chai';
import { BlogModule } from '../../examples/blog/api/blog-module';
import { httpTour } from '../../examples/blog/api/http-tour';
import { startApi } from '../../examples/blog/api/start-api';
import { Newsletter } from '../../examples/blog/services/newsletter';
import { issuesIn, PLATFORMS, useApps } from '../nestjs/apps';

const writer = { authorization: 'Bearer writer-token' };
const reader = { authorization: 'Bearer reader-token' };
const PIPES = {
  AttributePipe: new AttributePipe(),
  ValidationPipe: new ValidationPipe({ transform: true, whitelist: true, forbidNonWhitelisted: true }),
};

describe("the blog's API", () => {
  for (const [platform, Adapter] of Object.entries(PLATFORMS)) {
    for (const [name, pipe] of Object.entries(PIPES)) {
      describe(`on ${platform} with ${name}`, () => {
        const { serve } = useApps();
        const post = {
          id: 1,
          author: 'writer',
          title: 'First',
          body: 'Text',
          summary: 'Short',
          status: 'draft',
        };
        let app, send;

        beforeEach(async () => {
          ({ app, send } = await serve({ imports: [BlogModule] }, Adapter, (each) =>
            each.useGlobalPipes(pipe),
          ));
          const created = await send(
            'POST',
            '/posts',
            { title: ' First ', body: 'Text', summary: 'Short' },
            writer,
          );
          expect(created).to.deep.include({ status: 201, body: post });
        });

        it('publishes, takes a comment and archives', async () => {
          expect((await send('POST', '/posts/1/publish', undefined, writer)).body.status).to.equal(
            'published',
          );
          expect((await send('POST', '/posts/1/comments', { body: 'Hi' }, reader)).body).to.eql({
            id: 1,
            postId: 1,
            author: 'reader',
            body: 'Hi',
          });
          expect((await send('POST', '/posts/1/archive', undefined, reader)).status).to.equal(403);
          expect((await send('POST', '/posts/1/archive', undefined, writer)).status).to.equal(200);
          expect((await send('GET', '/posts/1')).body).to.eql({ ...post, status: 'archived' });
        });

        it('patches only what was sent', async () => {
          const patch = (body) => send('PATCH', '/posts/1', body, writer);
          expect((await patch({})).body).to.eql(post);
          expect((await patch({ title: 'Better' })).body).to.eql({ ...post, title: 'Better' });
          expect((await patch({ summary: null })).body).to.eql({ ...post, title: 'Better', summary: null });
          expect(issuesIn(await patch({ title: null, status: 'published' }))).to.eql([
            'title not_valid',
            'status unknown',
          ]);
        });

        it('pages and filters', async () => {
          for (const title of ['Second', 'Third'])
            await send('POST', '/posts', { title, body: 'Text' }, writer);
          await send('POST', '/posts/2/publish', undefined, writer);
          const ids = async (query) =>
            (await send('GET', `/posts?${query}`, undefined, writer)).body.posts.map(({ id }) => id);
          expect(await ids('page=2&perPage=2')).to.eql([3]);
          expect(await ids('status=draft')).to.eql([1, 3]);
          expect(await ids('status=archived&status=published')).to.eql([2]);
        });

        it('takes the user from the token alone', async () => {
          const currentUser = { name: 'writer' };
          expect((await send('PATCH', '/posts/1', { title: 'Taken' })).status).to.equal(401);
          expect(issuesIn(await send('PATCH', '/posts/1', { currentUser }))).to.eql(['currentUser unknown']);
          expect(
            (await send('POST', '/posts', { title: 'Taken', body: 'Text', currentUser })).status,
          ).to.equal(400);
        });

        it('refuses a wrong body or query, names the field, and shows no class or stack', async () => {
          for (const [field, reply] of Object.entries({
            title: await send('POST', '/posts', { title: 'No', body: 'Text' }, writer),
            perPage: await send('GET', '/posts?perPage=1000'),
            id: await send('GET', '/posts/first'),
          })) {
            expect(reply.status).to.equal(400);
            expect(JSON.stringify(reply.body))
              .to.include(field)
              .and.not.match(/Post|Dto|className|\.js/);
          }
        });

        it('rolls back a failed publication', async () => {
          app.get(Newsletter).online = false;
          expect((await send('POST', '/posts/1/publish', undefined, writer)).status).to.equal(503);
          expect((await send('GET', '/posts/1', undefined, writer)).body).to.eql(post);
        });
      });
    }
  }

  it('serves Swagger UI and a valid OpenAPI document', async () => {
    const app = await startApi(0, []);
    try {
      const url = await app.getUrl();
      expect(await (await fetch(`${url}/docs`)).text()).to.include('swagger-ui');
      const { paths }: any = await SwaggerParser.validate(
        (await (await fetch(`${url}/docs-json`)).json()) as any,
      );
      for (const { requestBody } of [paths['/posts'].post, paths['/posts/{id}'].patch]) {
        const { properties } = requestBody.content['application/json'].schema;
        expect(properties).to.have.keys('title', 'body', 'summary');
        expect(properties.body).to.eql({ type: 'string', minLength: 1, maxLength: 20_000 });
      }
      expect(paths['/posts'].get.parameters.map(({ name }) => name)).to.eql([
        'page',
        'perPage',
        'author',
        'status',
      ]);
    } finally {
      await app.close();
    }
  });

  it('answers a body that is no JSON with a problem document, and an unknown route as Nest does', async () => {
    const app = await startApi(0, []);
    try {
      const url = await app.getUrl();
      const headers = { 'content-type': 'application/json' };
      const response = await fetch(`${url}/posts`, { method: 'POST', headers, body: '{"title":' });
      expect(response.headers.get('content-type')).to.include('application/problem+json');
      expect([response.status, issuesIn({ body: await response.json() })]).to.eql([400, [' not_valid']]);
      expect(await (await fetch(`${url}/nowhere`)).json()).to.include({ statusCode: 404 });
    } finally {
      await app.close();
    }
  });

  it('gives its tour', async () => {
    const lines: string[] = [];
    await httpTour((line) => lines.push(line));
    expect(lines.join('\n').match(/(?<=-> )\d+/g)).to.eql(['201', '200', '200', '200', '400', '401', '403']);
  });
});
