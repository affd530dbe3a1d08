import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';

const { peerDependenciesMeta } = JSON.parse(readFileSync(require.resolve('casework/package.json'), 'utf8'));

/** In a process of its own, as the other tests have loaded everything. */
function peersLoadedBy(entry: string): string[] {
  const script = `require('${entry}'); console.log(Object.keys(require.cache).join())`;
  const loaded = execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' }).replaceAll('\\', '/');
  return Object.keys(peerDependenciesMeta).filter((peer) => loaded.includes(`node_modules/${peer}/`));
}

describe('the optional peers', () => {
  it('are not loaded by casework or casework/testing', () => {
    expect([...peersLoadedBy('casework'), ...peersLoadedBy('casework/testing')]).to.eql([]);
  });

  it('are loaded by casework/nestjs only as far as it needs them', () => {
    expect(peersLoadedBy('casework/nestjs')).to.eql(['@nestjs/common', '@nestjs/core']);
  });
});
