import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';

const SOURCE = `
  import { array, Compel, hash, string, uri, variant } from 'casework';
  export const text = Compel.string();
  export const post = Compel.hash().keys({ a: text.in(['x']), b: Compel.array().items(Compel.date()), c: string });
  export const more = post.required().keys({ d: Compel.json(), e: Compel.float().default(1) });
  export const results = [Compel.run(1, post), more.validate(1), Compel.runOrThrow(1, more)] as const;
  export const coercers = [array(uri), hash(string, post), variant('kind', { more })] as const;
`;

// Nest's template turns `declaration` on, and then each inferred type must be one that the package exports.
describe('an app that exports its schemas', () => {
  it('can write their declarations', () => {
    const app = mkdtempSync(join(tmpdir(), 'casework-app-'));
    try {
      for (const name of ['dist', 'package.json'])
        cpSync(name, join(app, 'node_modules/casework', name), { recursive: true });
      writeFileSync(join(app, 'schemas.ts'), SOURCE);
      const flags = ['--strict', '--declaration', '--skipLibCheck', '--module', 'node20', 'schemas.ts'];
      const tsc = spawnSync(process.execPath, [require.resolve('typescript/bin/tsc'), ...flags], {
        cwd: app,
        encoding: 'utf8',
      });
      expect(tsc).to.include({ stdout: '', status: 0 });
      expect(readFileSync(join(app, 'schemas.d.ts'), 'utf8'))
        .to.include('CompelHash')
        .and.not.include('any');
    } finally {
      rmSync(app, { recursive: true });
    }
  });
});
