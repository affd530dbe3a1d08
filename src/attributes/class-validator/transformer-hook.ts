import { Expose, Transform, TransformationType, Type, type TransformFnParams } from 'class-transformer';
import type { Class } from '../../schema/classes';
import type { Data } from '../../schema/records';
import { coerceInto, copyReceipts } from './receipts';
import { IN_WALK, sources } from './transform';
import { HOOK } from './validator-storage';

const TO_CLASS = { toClassOnly: true };

class Handover {
  constructor(readonly params: TransformFnParams) {}
}

/** The instance that was last coerced from an input, and the options that tell one call from the next. */
const coerced = new WeakMap<object, { instance: Data; options: object }>();

/**
 * Makes `plainToInstance` coerce a class's attributes. It exposes one more property, whose setter is handed
 * the raw input. So no `@Expose` or `@Type` of the user's is overwritten.
 */
export function hookClass(owner: Class): void {
  const prototype = owner.prototype as object;
  Expose(TO_CLASS)(prototype, HOOK);
  Transform(
    mark((params) => new Handover(params)),
    TO_CLASS,
  )(prototype, HOOK);
  // The setter is added on first need, since Nest's mapped types copy metadata but no accessors.
  Type((help) => {
    if (help && !(HOOK in help.newObject)) addSetter(Object.getPrototypeOf(help.newObject) as object);
    return Object;
  })(prototype, HOOK);
}

/** A field that the user exposes may be written after the setter has run. It must keep its coerced value. */
export function hookField(owner: Class, name: string): void {
  Transform(keepCoerced, TO_CLASS)(owner.prototype as object, name);
}

const keepCoerced = mark(({ value, key, obj, options }): unknown => {
  const last = coerced.get(obj as object);
  return last?.options === options ? last.instance[key] : value;
});

/** Tells these functions from the user's. */
function mark(transform: (params: TransformFnParams) => unknown): typeof transform {
  return Object.assign(transform, { [HOOK]: true });
}

function addSetter(prototype: object): void {
  Object.defineProperty(prototype, HOOK, {
    configurable: true,
    get: () => true, // Nest's PartialType would skip the rule on a property without a value
    set(this: Data, handed: unknown) {
      if (!(handed instanceof Handover)) return; // an input's key of this name
      const { type, options } = handed.params;
      const obj = handed.params.obj as Data;
      coerced.delete(obj);
      if (copyReceipts(obj, this) || type !== TransformationType.PLAIN_TO_CLASS) return;
      sources.set(this, obj);
      if (IN_WALK in options) return;
      coerceInto(this, obj);
      coerced.set(obj, { instance: this, options });
    },
  });
}
