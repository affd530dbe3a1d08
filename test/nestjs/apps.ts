import type { INestApplication, INestApplicationContext, ModuleMetadata } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';

export const PLATFORMS = { Express: ExpressAdapter, Fastify: FastifyAdapter };

/** Starts Nest apps for the tests of one `describe`, and closes them after each. */
export function useApps() {
  const open: INestApplicationContext[] = [];
  afterEach(async () => {
    for (const app of open.splice(0)) await app.close();
  });

  /** Without HTTP. */
  async function boot(metadata: ModuleMetadata, change = (builder) => builder) {
    const app: INestApplicationContext = await change(Test.createTestingModule(metadata)).compile();
    await app.init();
    open.push(app);
    return app;
  }

  async function serve(
    metadata: ModuleMetadata,
    Adapter: any = ExpressAdapter,
    prepare?: (app: INestApplication) => unknown,
  ) {
    const module = await Test.createTestingModule(metadata).compile();
    const app: INestApplication = module.createNestApplication(new Adapter(), { logger: false });
    prepare?.(app);
    await app.listen(0, '127.0.0.1');
    open.push(app);
    const url = await app.getUrl();

    async function send(method: string, path: string, json?: unknown, headers = {}) {
      const response = await fetch(url + path, {
        method,
        headers: { ...(json !== undefined && { 'content-type': 'application/json' }), ...headers },
        body: JSON.stringify(json),
      });
      const body: any = await response.json();
      return { status: response.status, type: response.headers.get('content-type'), body };
    }
    return { app, send };
  }

  return { boot, serve };
}

export const issuesIn = ({ body }) => body.issues.map(({ path, code }) => `${path.join('.')} ${code}`);

export const messageOf = (promise: Promise<unknown>) =>
  promise.then(
    () => 'it did not reject',
    (error) => `${error.name}: ${error.message}`,
  );
