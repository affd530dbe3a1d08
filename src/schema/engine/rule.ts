import type { Class } from '../../support/classes';
import type { Data } from '../../support/records';
import type { Converters } from './memory';
import type { Check } from './walk';

export type JsonSchema = Record<string, unknown>;

/** What a rule needs in order to describe itself. It writes draft 2020-12; the writer adapts that. */
export interface JsonWriter {
  readonly side: 'input' | 'output';
  /** May give a `$ref`, if the rule contains itself. */
  write(inner: Describable): JsonSchema;
  /** Fits in a whole document of another library, with its definitions. */
  embed(document: JsonSchema): JsonSchema;
}

/** What a rule's value is made of, for whoever writes such a value out without checking it. */
export type Structure =
  /** Text, a number, a boolean or an instant. */
  | { readonly kind: 'scalar' }
  | { readonly kind: 'day' }
  | { readonly kind: 'bigint' }
  | { readonly kind: 'choice'; readonly values: readonly unknown[] }
  /** It gives what another rule gives. */
  | { readonly kind: 'alias'; readonly of: Rule }
  | { readonly kind: 'nullable'; readonly of: Rule }
  | { readonly kind: 'list'; readonly item: Rule | undefined; readonly separator?: string | undefined }
  | { readonly kind: 'map'; readonly key: Rule; readonly value: Rule }
  /** A Compel hash, which may declare no keys. */
  | { readonly kind: 'object'; readonly keys: ReadonlyMap<string, Rule> }
  | {
      readonly kind: 'variant';
      readonly tag: string;
      readonly members: readonly (readonly [name: string, Rule])[];
    };

export const scalar = (): Structure => ({ kind: 'scalar' });

/** The inside of a schema. Nothing here is called before first use, so a rule may refer to later classes. */
export interface Rule {
  build(): Check;
  toJson(writer: JsonWriter): JsonSchema;
  /** Undefined for a DTO, which has `dto`, and for a value that may be anything. */
  structure?(): Structure | undefined;
  /** The rules that this one calls. */
  inner?(): readonly Rule[];
  /**
   * Those of this rule and the rules it wraps that cannot take their own output, if any. The rules of its items
   * or keys do not count, since the array or object remembers those itself.
   */
  converters?(): Converters | undefined;
  /** The keys that it declares, if it is an object with fixed keys. */
  keys?(): readonly string[] | undefined;
  /** For a variant: those of its keys that belong to the member which this object names, if it names one. */
  keysFor?(object: Data): readonly string[] | undefined;
  /** Those of its keys that have another name in the output. */
  renamed?(): readonly (readonly [key: string, name: string])[];
  /** For an instance of its DTO class, the input that this stands for. Any other object comes back as it is. */
  asInput?(object: Data, keepsUnknown?: boolean): Data;
  /** Whether it is known to wait, leaving its inner rules aside. */
  isAsync?(): boolean;
  /** The name of the class that it stands for. */
  readonly name?: string;
  /** That class, if it is a DTO. */
  readonly dto?: Class;
  /** As an item or a hash's value, null is read as `''`. */
  readonly readsNullAsText?: boolean;
  /** It removes outer white space, so two keys of a hash could become one. */
  readonly trimsText?: boolean;
  /** Only a rule that judges null and undefined as absent has this. */
  readonly absence?: {
    /** Whether the input, and the output, may lack the value. */
    readonly passes: Record<JsonWriter['side'], boolean>;
    /** The rule to use where something else decides absence. */
    readonly present: Rule;
  };
}

/** As much of a rule as the JSON Schema writer needs. */
export type Describable = Pick<Rule, 'toJson' | 'name' | 'dto'>;

const checks = new WeakMap<Rule, Check>();

/** Builds a rule's check once. A rule that contains itself gets a forwarder until the build is done. */
export function checkOf(rule: Rule): Check {
  const known = checks.get(rule);
  if (known) return known;
  let built: Check | undefined;
  checks.set(rule, (value, walk, depth, givenBy) => (built ??= checkOf(rule))(value, walk, depth, givenBy));
  try {
    built = rule.build();
  } catch (error) {
    checks.delete(rule);
    throw error;
  }
  checks.set(rule, built);
  return built;
}

export function hasAsyncRule(root: Rule): boolean {
  const seen = new Set([root]);
  for (const rule of seen) {
    if (rule.isAsync?.()) return true;
    for (const inner of rule.inner?.() ?? []) seen.add(inner);
  }
  return false;
}
