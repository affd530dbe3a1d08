// An input that its schema has checked already, in a pipe or in `coerce`.
import { wholeConvertersOf } from '../../attributes/dto/remember-deep';
import { isChecked } from '../../attributes/piped-instances';
import type { InputDeclaration, SchemaInput } from '../../plan/input-declarations';
import type { InputPlan } from '../../plan/input-plan';
import type { FirstInput } from '../../schema/engine/first-input';
import { stemOf } from '../../schema/engine/form';
import { rememberWhole, wasGivenBy } from '../../schema/engine/memory';
import { Failure } from '../../schema/engine/outcome';
import { startWalk, type Walk } from '../../schema/engine/walk';
import { andThen, type MaybePromise } from '../../support/maybe-promise';
import { isRecord, readOwn, writeOwn, type Data } from '../../support/records';
import { copyKeys, type Provenance } from '../state/provenance';
import { applyDeclaration } from './apply-declaration';
import { firstInputBehind } from './handed-on';

interface CheckedInput {
  readonly input: Data;
  /** Its data, without the keys that are refused or dropped. */
  readonly admitted: Data;
  readonly plan: InputPlan;
  readonly provenance: Provenance;
}

/** Whether the whole input is what this schema gave, and nobody has changed it since. */
export function isOutputOf(declaration: InputDeclaration, input: Data): declaration is SchemaInput {
  if (declaration.kind === 'attribute') return false;
  const { rule } = declaration;
  if (rule.dto) return rule.dto.prototype === Object.getPrototypeOf(input) && isChecked(input);
  return wholeConvertersOf(rule, input).some((converter) => wasGivenBy(converter, input));
}

/** Such an input stands as it is, unless `source` has a trusted value or a further key that has to be checked beside it. */
export function reuseOutput(
  declaration: SchemaInput,
  source: Data,
  walk: Walk,
  checked: CheckedInput,
): MaybePromise<unknown> {
  const { input, admitted, provenance } = checked;
  const { keys, renamed } = declaration;
  const isOpen = declaration.kind === 'open';
  const hasPassed = (key: string): boolean => {
    const isUnchanged = Object.is(source[key], readOwn(admitted, key));
    return keys.includes(key) ? isUnchanged : isOpen && (isUnchanged || keys.length > 0);
  };
  const passed = Object.keys(source).filter(hasPassed);
  if (passed.length === Object.keys(source).length) {
    const names = new Set(passed.map((key) => renamed.get(key) ?? key));
    const isWhole = Object.keys(input).every((name) => names.has(name) || input[name] === undefined);
    if (isWhole && passed.every((key) => Object.is(source[key], admitted[key]))) return input;
    if (isOpen) return asOutput(declaration, source, firstInputBehind(input, declaration));
  }
  if (isOpen) return checkWhole(declaration, source, walk, checked, passed);
  // Each rule of a schema with fixed keys knows its own output.
  const again = startWalk({ unknownAtRoot: walk.unknownAtRoot, unknown: 'keep' }, true);
  return applyDeclaration(declaration, source, again, provenance);
}

/** An open schema checks only whole objects. So it gets its first input again, with the trusted values put in. */
function checkWhole(
  declaration: SchemaInput,
  source: Data,
  walk: Walk,
  { input, plan, provenance }: CheckedInput,
  passed: readonly string[],
): MaybePromise<unknown> {
  const first = firstInputBehind(input, declaration);
  if (first) {
    const all = provenance.withTrusted(first.input, plan, declaration);
    const isLeftOut = (key: string): boolean => Object.hasOwn(input, key) && !Object.hasOwn(source, key);
    // A form's `roles[]` would be added to a trusted `roles`.
    const joinsTrusted = (key: string): boolean =>
      stemOf(key) !== key && provenance.trustedKeyFor(stemOf(key), plan) !== undefined;
    const keys = [...Object.keys(first.input), ...declaration.keys];
    const again = copyKeys(
      all,
      keys.filter((key) => !isLeftOut(key) && !joinsTrusted(key)),
    );
    return applyDeclaration(declaration, again, first.walk.afresh(), provenance);
  }
  // The result was written to, or came from a text. The keys that have passed keep their values.
  return andThen(applyDeclaration(declaration, source, walk, provenance), (output) => {
    if (!isRecord(output) || output instanceof Failure) return output;
    for (const key of passed) writeOwn(output, key, source[key]);
    return asOutput(declaration, output, undefined);
  });
}

/** A hook may hand `this.input` on to a case with the same schema. */
function asOutput({ rule }: SchemaInput, output: Data, firstInput: FirstInput | undefined): Data {
  rememberWhole(output, { by: wholeConvertersOf(rule, output), watchesContents: true, firstInput });
  return output;
}
