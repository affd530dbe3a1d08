const { Greet, start } = require('./out/app');

test('runs a use case, directly and over HTTP', async () => {
  expect(() => require.resolve('@nestjs/swagger')).toThrow();
  const { app, post } = await start();
  try {
    expect((await Greet.perform({ name: 'Jest' })).greeting).toBe('Hello, Jest');
    expect(await post('/greet', { name: 'Nest' })).toEqual([201, { greeting: 'Hello, Nest' }]);
    expect(await post('/greet', {})).toMatchObject([400, { issues: [{ path: ['name'] }] }]);
    expect(await post('/count', { count: '3', label: '4' })).toEqual([201, { count: 3, label: 4 }]);
    expect(await post('/count', { count: 10, label: 1 })).toMatchObject([
      400,
      { issues: [{ path: ['count'] }] },
    ]);
  } finally {
    await app.close();
  }
});
