import { startApi } from './start-api';

/** Starts the API, prints some requests with their replies, and stops it. */
export async function httpTour(print: (line: string) => void): Promise<void> {
  const app = await startApi(0, ['error']);
  const url = await app.getUrl();

  async function send(user: string | undefined, method: string, path: string, input?: object): Promise<void> {
    const body = JSON.stringify(input);
    const headers = {
      ...(input && { 'content-type': 'application/json' }),
      ...(user && { authorization: `Bearer ${user}-token` }),
    };
    const response = await fetch(url + path, { method, headers, body });
    print(`  ${user ?? 'a stranger'}: ${method} ${path} ${body ?? ''}`.trimEnd());
    print(`    -> ${response.status} ${await response.text()}`);
  }

  try {
    print('5. The same use cases behind a NestJS API, on a new database (npm run serve keeps it up)');
    await send('writer', 'POST', '/posts', { title: 'Over HTTP', body: 'Hello again.' });
    await send('writer', 'PATCH', '/posts/1', { summary: 'Only this field changes.' });
    await send('writer', 'POST', '/posts/1/publish');
    await send(undefined, 'GET', '/posts?status=published&perPage=5&author=');
    await send(undefined, 'GET', '/posts?page=abc');
    await send(undefined, 'POST', '/posts/1/comments', { body: 'Who am I?' });
    await send('reader', 'PATCH', '/posts/1', { title: 'Mine now' });
  } finally {
    await app.close();
  }
}
