import { checkOf, type Rule } from '../../schema/engine/rule';
import { Schema } from '../../schema/schema';
import { aFunction, checkArgument } from '../../support/check-options';
import type { Infer, SchemaLike } from '../dto/to-schema';
import { ruleOf } from '../dto/to-schema';

/** A class or a schema that is looked up on first use. */
export class Lazy<Target> extends Schema<Infer<Target>> {
  /** Keeps the target in the type, so that `@Depends` can ask for a use case. */
  declare readonly target?: Target;
  /** @internal */
  readonly find: () => Target;

  /** @internal */
  constructor(find: () => Target) {
    let found: Rule | undefined;
    const rule = (): Rule => (found ??= ruleOf(find()));
    super({
      build: () => checkOf(rule()),
      structure: () => ({ kind: 'alias', of: rule() }),
      inner: () => [rule()],
      converters: () => rule().converters?.(),
      keys: () => rule().keys?.(),
      keysFor: (object) => rule().keysFor?.(object),
      renamed: () => rule().renamed?.() ?? [],
      asInput: (object, keepsUnknown) => rule().asInput?.(object, keepsUnknown) ?? object,
      toJson: (writer) => writer.write(rule()),
      get absence() {
        return rule().absence;
      },
      get readsNullAsText() {
        return rule().readsNullAsText;
      },
      get trimsText() {
        return rule().trimsText;
      },
    });
    this.find = find;
  }
}

/**
 * Names a DTO, a schema or a use case that is declared later.
 *
 * @example
 * array(lazy(() => CommentDto))
 */
export function lazy<Target extends SchemaLike>(find: () => Target): Lazy<Target> {
  checkArgument('The argument of lazy()', find, aFunction);
  return new Lazy(find);
}
