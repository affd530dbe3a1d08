import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { databaseUrl } from '../dbos/launch';

describe('the durable example', () => {
  it('prints what its README says, on the server in DATABASE_URL', async () => {
    const main = require.resolve('../../examples/durable/main');
    const env = { ...process.env, DATABASE_URL: await databaseUrl() };
    const { stdout } = await promisify(execFile)(process.execPath, [main], { env });
    expect(stdout).to.match(/SIGKILL\nStock 3, charges 1, orders 0.*charges 1, orders 1, mails 1\n$/s);
    expect(readFileSync('examples/durable/README.md', 'utf8')).to.include(stdout);
  }).timeout(90_000);
});
