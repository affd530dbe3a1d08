// `schemaOf(Case)` gives one value for each key. Where several declarations share a key, each gave its own, and a run
// on that result has to show each its own again.
import type { InputDeclaration } from '../../plan/input-declarations';
import type { FirstInput } from '../../schema/engine/first-input';
import { firstInputOf, remember } from '../../schema/engine/memory';
import { isRecord, writeOwn, type Data } from '../../support/records';
import { copyKeys, type Provenance } from '../state/provenance';

const origins = new WeakMap<object, { readonly values: Data; readonly provenance: Provenance }>();

/** Notes that `values` are the checked input of this context. */
export function handOn(values: Data, provenance: Provenance): void {
  origins.set(values, { values: { ...values }, provenance });
}

/** What the declaration made `input` from, be that its own result or one that was handed on. */
export function firstInputBehind(input: object, declaration: InputDeclaration): FirstInput | undefined {
  const output = origins.get(input)?.provenance.outputs.get(declaration);
  return isRecord(output) ? firstInputBehind(output, declaration) : firstInputOf(input);
}

/** `source`, with what the declaration itself gave for each of its keys, if `input` was handed on and still holds that. */
export function withOwnValues(source: Data, input: object, declaration: InputDeclaration): Data {
  const origin = origins.get(input);
  if (!origin) return source;
  const own = copyKeys(source, Object.keys(source));
  for (const key of declaration.keys) {
    const earlier =
      Object.is(source[key], origin.values[key]) && origin.provenance.ownValueOf(declaration, key);
    if (!earlier || earlier.value === undefined) continue;
    writeOwn(own, key, earlier.value);
    remember(own, key, earlier.givenBy);
  }
  return own;
}
