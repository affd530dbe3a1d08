import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { createApp } from './app';

async function main(): Promise<void> {
  const server = createApp().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/posts`;

  for (const post of [
    { title: 'Hello', published: 'true', author: { email: 'writer@example.com' } },
    { title: 'No', published: 'perhaps', author: { email: 'writer' } },
  ]) {
    const body = JSON.stringify(post);
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
    });
    console.log(`POST /posts ${body}\n  -> ${response.status} ${await response.text()}`);
  }
  server.close();
}

void main();
