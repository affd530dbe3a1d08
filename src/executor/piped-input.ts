import { isChecked } from '../attributes/checked-instances';
import type { Data } from '../schema/records';
import type { InputDeclaration } from './input-declarations';
import type { InputPlan } from './input-plan';

/** An input that is the very result of one of the plan's declarations, as when a pipe has coerced the body. */
export interface PipedInput {
  readonly declaration: InputDeclaration;
  readonly instance: Data;
  /** Its fields, under their keys in the input. */
  readonly data: Data;
}

export function pipedInput(instance: Data, { inputs }: InputPlan): PipedInput | undefined {
  for (const { declaration } of inputs) {
    if (declaration.kind !== 'fixed' || !declaration.rule.dto) continue;
    if (declaration.rule.dto.prototype !== Object.getPrototypeOf(instance) || !isChecked(instance)) continue;
    const keys = new Map([...declaration.renamed].map(([key, name]) => [name, key]));
    const entries = Object.entries(instance).map(([name, value]) => [keys.get(name) ?? name, value] as const);
    return { declaration, instance, data: Object.fromEntries(entries) };
  }
  return undefined;
}
