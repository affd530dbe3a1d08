// Random schemas whose rules cannot take their own output. However often a value meets its schema, the case gets the same.
import {
  array,
  Attribute,
  BaseUseCase,
  coerceAsync,
  Compel,
  custom,
  Depends,
  Executor,
  hash,
  integer,
  json,
  lazy,
  nullable,
  required,
  schemaOf,
  string,
  UseCase,
  variant,
  when,
} from 'casework';
import { expect } from 'chai';
import { Transform, Type } from 'class-transformer';
import { IsInt, ValidateNested } from 'class-validator';
import fc from 'fast-check';
import { z } from 'zod';

/** A schema, and a function that makes an input for it. Each object also has a `userId`. */
type Sample = [schema: any, input: () => any];

const toCents = (euros) => Number(euros) * 100;
const euros = () => '5';

function dto(fields: Record<string, any[]>) {
  class Dto {}
  for (const [name, decorators] of Object.entries(fields))
    for (const decorate of decorators) decorate(Dto.prototype, name);
  return Dto;
}
const transformed = () => [Transform(({ value }) => value && toCents(value)), IsInt()];
const userId = () => [Attribute(integer(), required)];

const leaves: Record<string, () => Sample> = {
  custom: () => [custom(toCents), euros],
  async: () => [custom(async (value) => toCents(value)), euros],
  boxed: () => [custom((value) => ({ value })), euros],
  zod: () => [z.string().transform(toCents), euros],
};
const objects: Record<string, (inner: Sample) => Sample> = {
  dto: ([rule, input]) => [
    dto({ a: [Attribute(rule, required)], userId: userId() }),
    () => ({ a: input(), userId: 1 }),
  ],
  renamed: ([rule, input]) => [
    dto({ a: [Attribute(rule, required, { key: 'b' })], userId: userId() }),
    () => ({ b: input(), userId: 1 }),
  ],
  mixed: ([rule, input]) => [
    dto({ a: [Attribute(rule, required)], b: transformed(), userId: [IsInt()] }),
    () => ({ a: input(), b: '3', userId: 1 }),
  ],
  nested() {
    const Line = dto({ b: transformed() });
    return [
      dto({ a: [Type(() => Line), ValidateNested()], userId: [IsInt()] }),
      () => ({ a: [{ b: '3' }], userId: 1 }),
    ];
  },
  compel: ([rule, input]) => [
    Compel.hash().keys({ a: rule, userId: integer() }),
    () => ({ a: input(), userId: 1 }),
  ],
  zodObject: () => [
    z.object({ a: z.string().transform(toCents), userId: z.number() }),
    () => ({ a: '5', userId: 1 }),
  ],
  customObject: () => [
    custom(({ a, userId }: any) => ({ a: toCents(a), userId })),
    () => ({ a: '5', userId: 1 }),
  ],
};
const wrappers: Record<string, (inner: Sample) => Sample> = {
  ...objects,
  array: ([rule, input]) => [array(rule), () => [input(), input()]],
  compelArray: ([rule, input]) => [Compel.array().items(rule), () => [input()]],
  hash: ([rule, input]) => [hash(string(), rule), () => ({ a: input() })],
  hashKeys: ([rule, input]) => [
    hash(
      custom((key) => `x-${key}`),
      rule,
    ),
    () => ({ a: input() }),
  ],
  json: ([rule, input]) => [json(rule), () => JSON.stringify(input())],
  nullable: ([rule, input]) => [nullable(rule), input],
  lazy: ([rule, input]) => [lazy(() => rule), input],
};

const nameIn = (table: object) => fc.constantFrom(...Object.keys(table));
const scenario = fc.record({
  leaf: nameIn(leaves),
  around: fc.array(nameIn(wrappers), { maxLength: 3 }),
  object: nameIn(objects),
  isVariant: fc.boolean(),
  checks: fc.array(fc.constantFrom('coerce', 'schemaOf'), { maxLength: 2 }),
  place: fc.constantFrom('root', 'dependency', 'when', 'invoked'),
  context: fc.constantFrom({}, { userId: 2 }),
});

describe('random schemas that convert', () => {
  it('give a case the same input, however often that was checked before', async () => {
    const property = fc.asyncProperty(
      scenario,
      async ({ leaf, around, object, isVariant, checks, place, context }) => {
        const [member, makeMember] = objects[object](
          around.reduce((inner, name) => wrappers[name](inner), leaves[leaf]()),
        );
        const input = isVariant ? variant('kind', { only: member }) : member;
        const body = () => ({ ...makeMember(), ...(isVariant && { kind: 'only' }) });

        const seen: unknown[] = [];
        @UseCase({ input })
        class Leaf extends BaseUseCase {
          perform() {
            seen.push(JSON.parse(JSON.stringify(this.input)));
          }
        }
        @UseCase(place === 'when' ? {} : { input })
        @Depends(...(place === 'invoked' ? [] : [place === 'when' ? when(() => true, Leaf) : Leaf]))
        class Outer extends BaseUseCase {
          async perform() {
            if (place === 'invoked') await this.invokeNow(Leaf, this.input as object);
          }
        }

        let checked = body();
        for (const check of checks)
          checked = await coerceAsync(check === 'coerce' ? input : schemaOf(Leaf), checked);
        await new Executor().call(Leaf, body(), { context });
        await new Executor().call(place === 'root' ? Leaf : Outer, checked, { context });
        expect(seen).to.deep.equal([seen[0], seen[0]]);
        expect(seen[0]).to.include({ userId: 1, ...context });
      },
    );
    await fc.assert(property, { seed: 10, numRuns: 1000 });
  });
});
