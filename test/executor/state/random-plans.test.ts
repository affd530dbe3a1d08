// Random plans over a few keys. Each value says where it came from, and each rule says that it has seen a value.
import {
  Attribute,
  BaseUseCase,
  coerce,
  Compel,
  ContextReader,
  ContextWriter,
  custom,
  DefinitionError,
  Depends,
  Executor,
  optional,
  schemaOf,
  UseCase,
  when,
  type UseCaseClass,
} from 'casework';
import { expect } from 'chai';
import { Expose, Transform } from 'class-transformer';
import { Allow } from 'class-validator';
import fc from 'fast-check';
import { z } from 'zod';
import { warningsOf } from '../traced';

const KEYS = ['a', 'b', 'c', 'd'];
const key = fc.constantFrom(...KEYS);
const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 });

const field = fc.record({
  kind: fc.constantFrom('writer', 'writer', 'reader', 'typed', 'attribute', 'attribute'),
  name: key,
  renamedFrom: fc.oneof(fc.constant(undefined), fc.constant(undefined), key),
  rule: fc.nat(1),
  from: fc.constantFrom(undefined, undefined, 'input' as const, 'context' as const),
  writes: fc.boolean(),
});
const caseSpec = fc.record({
  fields: fc.uniqueArray(field, { maxLength: 2, selector: ({ name }) => name }),
  input: maybe(
    fc.record({
      kind: fc.constantFrom('dto', 'class-validator', 'compel', 'zod'),
      name: key,
      renamedFrom: maybe(key),
      rule: fc.nat(1),
    }),
  ),
  place: fc.constantFrom('depends', 'depends', 'taken', 'not taken', 'invoke', 'invoke with input'),
});
const scenario = fc.record({
  cases: fc.array(caseSpec, { minLength: 1, maxLength: 4 }),
  unknown: fc.constantFrom(undefined, 'keep' as const, 'keep' as const, 'strip' as const, 'refuse' as const),
  sent: fc.subarray(KEYS),
  trusted: fc.subarray(KEYS, { maxLength: 2 }),
  isGiven: fc.boolean(),
  asGetters: fc.boolean(),
  isCheckedBefore: fc.boolean(),
});
type Scenario = typeof scenario extends fc.Arbitrary<infer Value> ? Value : never;
type CaseSpec = Scenario['cases'][number];

class Session {
  [key: string]: any;
}

async function check(
  { cases, unknown, sent, trusted, isGiven, asGetters, isCheckedBefore }: Scenario,
  count: (what: string) => void,
) {
  const faults: string[] = [];
  const converters = [0, 1].map((rule) => (value) => {
    if (String(value).endsWith(`|rule${rule}`)) faults.push(`rule${rule} saw its own output ${value}`);
    return `${value}|rule${rule}`;
  });
  const rules = converters.map((convert) => custom(convert));
  const zodRules = converters.map((_, rule) =>
    z
      .any()
      .transform((value) =>
        String(value).endsWith(`|zod${rule}`) ? faults.push('zod saw its own output') : `${value}|zod${rule}`,
      )
      .optional(),
  );
  const keyOf = (each: { name: string; renamedFrom?: string; kind: string }) =>
    ['typed', 'compel', 'zod'].includes(each.kind) ? each.name : (each.renamedFrom ?? each.name);

  let transforms = 0;
  function schemaFor({ kind, name, renamedFrom, rule }: NonNullable<CaseSpec['input']>) {
    if (kind === 'compel') return Compel.hash().keys({ [name]: Compel.any() });
    // It has a second key, so that a trusted value can replace one while the other has its result.
    if (kind === 'zod') return z.object({ [name]: zodRules[rule], [renamedFrom ?? name]: zodRules[rule] });
    class Dto {}
    if (kind === 'dto') (Attribute(rules[rule], optional, { key: renamedFrom }) as any)(Dto.prototype, name);
    else {
      const mark = `|transform${transforms++}`;
      const convert = ({ value }) =>
        String(value).endsWith(mark)
          ? faults.push('a @Transform saw its own output')
          : value && `${value}${mark}`;
      for (const decorate of [Allow(), Expose({ name: renamedFrom }), Transform(convert)])
        decorate(Dto.prototype, name);
    }
    return Dto;
  }

  // What the plans say, worked out here without the library.
  const root = cases.at(-1)!;
  const isInPlan = (spec: CaseSpec) => spec === root || !spec.place.startsWith('invoke');
  const declares = (spec: CaseSpec, key: string) =>
    (spec.input && spec.input.kind !== 'zod' && [spec.input.name, keyOf(spec.input)].includes(key)) ||
    spec.fields.some((each) => each.kind === 'attribute' && !each.from && keyOf(each) === key);
  const isDeclared = (key: string) => cases.some((spec) => isInPlan(spec) && declares(spec, key));
  const isWrittenFirst = (key: string) => {
    for (const { fields } of cases.filter(isInPlan)) {
      const kinds = fields.filter((each) => keyOf(each) === key).map(({ kind }) => kind);
      if (kinds.includes('reader') || kinds.includes('typed')) return false;
      if (kinds.includes('writer')) return true;
    }
    return false;
  };
  const isInput = (value: unknown) => String(value).startsWith('input');
  const written = new Set<string>();

  function look(spec: CaseSpec, self: BaseUseCase, hook: string) {
    const hasOwnInput = spec !== root && spec.place === 'invoke with input';
    for (const key of KEYS) {
      if (!isInput(self.context[key])) continue;
      count('input in the context');
      if (trusted.includes(key)) faults.push(`input is under the trusted key ${key}`);
      if (isWrittenFirst(key) && !isDeclared(key) && !(hasOwnInput && declares(spec, key)))
        faults.push(`input is under the written key ${key}`);
    }
    const bound = [...spec.fields, ...(spec.input ? [spec.input] : [])].map(keyOf);
    const standsForTrusted = (name: string) =>
      trusted.includes(name) && !bound.includes(name) && !hasOwnInput;
    for (const each of spec.fields) {
      const [value, key] = [self[each.name], keyOf(each)];
      if (value === undefined) continue;
      count(`${each.kind} in ${hook}`);
      const mayBeInput = isDeclared(key) || (hasOwnInput && declares(spec, key));
      if (each.kind === 'typed' && isInput(value) && !mayBeInput) faults.push(`a typed reader has ${value}`);
      if (each.kind !== 'attribute') continue;
      if (each.from === 'context' && isInput(value) && !mayBeInput)
        faults.push(`from: 'context' has ${value}`);
      if (each.from !== 'input' && isInput(value) && standsForTrusted(each.name))
        faults.push(`the field ${each.name} has ${value}`);
      // Where its own declaration got no value, a field reads what another one gave.
      const mayBeOthers =
        !trusted.includes(key) && value.includes('|') && (!sent.includes(key) || value.startsWith('trusted'));
      if (!value.endsWith(`|rule${each.rule}`) && !written.has(key) && !mayBeOthers)
        faults.push(`${hook} saw the unchecked ${value}`);
    }
    if (
      spec.input &&
      spec.input.kind !== 'zod' &&
      standsForTrusted(spec.input.name) &&
      isInput(self.input?.[spec.input.name])
    )
      faults.push(`this.input.${spec.input.name} is input`);
  }

  const body = Object.fromEntries(sent.map((key) => [key, `input ${key}`]));
  const classes: UseCaseClass[] = cases.map((spec) => {
    class Case extends BaseUseCase {
      setup() {
        look(spec, this, 'setup');
      }
      async perform() {
        look(spec, this, 'perform');
        for (const each of spec.fields.filter(({ kind, writes }) => kind === 'writer' && writes)) {
          this[each.name] = `write ${each.name}`;
          written.add(keyOf(each));
        }
        for (const [index, { place }] of spec === root ? cases.slice(0, -1).entries() : []) {
          if (place === 'invoke') await this.invoke(classes[index]);
          if (place === 'invoke with input') await this.invoke(classes[index], body);
        }
      }
      final() {
        look(spec, this, 'final');
      }
    }
    for (const { kind, name, renamedFrom: key, rule, from } of spec.fields) {
      const decorators = {
        writer: () => ContextWriter({ key }),
        reader: () => ContextReader({ key }),
        typed: () => ContextReader(Session, { optional: true }),
        attribute: () => Attribute(rules[rule], optional, { key, from }),
      };
      (decorators[kind]() as any)(Case.prototype, name);
    }
    UseCase(spec.input ? { input: schemaFor(spec.input) } : {})(Case);
    return Case;
  });
  const Root = classes.at(-1)!;
  const dependencies = cases.slice(0, -1).flatMap(({ place }, index) => {
    if (place.startsWith('invoke')) return [];
    return place === 'depends' ? classes[index] : when(() => place === 'taken', classes[index]);
  });
  Depends(...dependencies)(Root);

  class Trusted {}
  const context = asGetters ? new Trusted() : {};
  for (const key of trusted)
    Object.defineProperty(asGetters ? Trusted.prototype : context, key, {
      get: () => `trusted ${key}`,
      enumerable: !asGetters,
    });
  // A getter counts only for the keys that are named.
  const executor = new Executor({ unknown, given: isGiven || asGetters ? trusted : [] });
  const input = isCheckedBefore ? coerceOrKeep(Root, body) : body;
  count((await executor.run(Root, input, { context })).status);
  expect(faults.join('; ')).to.equal('');
}

function coerceOrKeep(Root: UseCaseClass, body: object) {
  try {
    return coerce(schemaOf(Root), body);
  } catch (error) {
    if (error instanceof DefinitionError) throw error;
    return body;
  }
}

describe('random plans with marked values', () => {
  it('let no input into a trusted or written key, show no unchecked attribute, and convert nothing twice', async () => {
    const counts = new Map<string, number>();
    const count = (what: string) => void counts.set(what, (counts.get(what) ?? 0) + 1);
    await warningsOf(() =>
      fc.assert(
        fc.asyncProperty(scenario, (each) => check(each, count)),
        { seed: 10, numRuns: 1500 },
      ),
    );
    for (const what of [
      'ok',
      'bad_request',
      'input in the context',
      'attribute in setup',
      'attribute in final',
      'typed in perform',
    ])
      expect(counts.get(what), what).to.be.above(50);
  });
});
