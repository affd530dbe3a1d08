import { BaseUseCase, DefinitionError, Depends, parallel, UseCase, when } from 'casework';
import { failEachStep } from 'casework/testing';
import { expect } from 'chai';
import { rejection, throwing, traced } from '../executor/traced';

describe('failEachStep', () => {
  const { define } = traced();
  let held = 0;
  const hold = { perform: () => held++, rollback: (self) => self.performed && held-- };
  const world = { before: () => (held = 0), check: () => expect(held).to.equal(0) };

  it('fails before and after each step that performs: invoked, retried, parallel or without a hook', async () => {
    const points: string[] = [];
    const depends = [
      define('A', { ...hold, retry: { attempts: 3 } }),
      when(() => false, define('Left')),
      parallel(
        define('Caller', { perform: (self) => self.invoke(define('Invoked', hold)) }),
        define('B', hold),
      ),
    ];
    @UseCase()
    @Depends(...depends)
    class Root extends BaseUseCase {}

    await failEachStep(Root, {
      ...world,
      check: ({ step, at }) => (world.check(), points.push(`${at} ${step}`)),
    });
    expect(points).to.have.members(
      ['A', 'Caller', 'Invoked', 'B', 'Root'].flatMap((step) => [`before ${step}`, `after ${step}`]),
    );
  });

  it('names the step whose rollback is forgotten, or undoes what was not done', async () => {
    for (const [rollback, at] of [
      [undefined, 'after'],
      [() => held--, 'before'],
    ] as const) {
      const Root = define('Root', { depends: [define('A', hold), define('B', { ...hold, rollback })] });
      const error = await rejection(failEachStep(Root, world));
      expect(error.message).to.include(`With a failure ${at} B.perform, the check failed`);
      expect(error.cause.name).to.equal('AssertionError');
    }
  });

  it('reports a rollback that throws', async () => {
    const error = await rejection(
      failEachStep(define('Root', { rollback: throwing(new Error('stuck')) }), world),
    );
    expect(error.message).to.equal('With a failure before Root.perform, a cleanup hook threw: stuck');
  });

  it('does not pass on a run that fails by itself', async () => {
    const Root = define('Root', { depends: [define('A', { perform: (self) => self.failure('not_found') })] });
    expect((await rejection(failEachStep(Root, world))).message).to.match(/would complete.*not_found/);
    expect((await rejection(failEachStep(Root, { ...world, input: 5 }))).message).to.include('invalid input');
  });

  it('needs a check', async () => {
    expect(await rejection(failEachStep(define('Root'), {} as any))).to.be.instanceOf(DefinitionError);
  });
});
