import { once } from 'node:events';
import { expect } from 'chai';
import { createApp } from '../../examples/express/app';

describe('the Express example', () => {
  let server;
  async function send(query: string, json?: object): Promise<[number, any]> {
    const init = json && {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(json),
    };
    const response = await fetch(`http://127.0.0.1:${server.address().port}/posts${query}`, init);
    return [response.status, await response.json()];
  }

  beforeEach(() => once((server = createApp().listen(0, '127.0.0.1')), 'listening'));
  afterEach(() => void server.close());

  it('stores what Compel coerced, and no other key', async () => {
    const post = { title: 'Hello', published: true, author: { email: 'writer@example.com' } };
    expect(await send('', { ...post, published: 'true', isAdmin: true })).to.eql([201, post]);
    await send('', { ...post, title: 'Again' });
    expect(await send('?limit=1')).to.eql([200, [post]]);
  });

  it('answers 400 with the messages of each field, and stores nothing', async () => {
    const errors = { title: ['is required'], author: { email: ['is required'] } };
    expect(await send('', { author: {} })).to.eql([400, { errors }]);
    expect((await send('?limit=all'))[0]).to.equal(400);
    expect(await send('')).to.eql([200, []]);
  });
});
