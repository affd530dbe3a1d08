// Where each value of a context came from: trusted data, the input, or a step's write. Every way into a context goes
// through this file, so it alone decides what may fill a key, and remembers what has been checked.
//
// 1. Input never stands in for a write. A key that a step writes or reads typed is filled only by declared input.
// 2. Input never stands in for trusted data, under its key or under the name of a renamed field.
// 3. No rule converts its own output, until someone writes the value.
// 4. A field reads what its own declaration gave, until someone writes the key.
// 5. A message quotes only what the client sent.
import {
  fieldNameIn,
  hasOwnFetcher,
  namedKeysOf,
  ruleIn,
  staysOutOfContext,
  type AttributeInput,
  type InputDeclaration,
  type SchemaInput,
} from '../../plan/input-declarations';
import { contextKeysOf, type InputPlan } from '../../plan/input-plan';
import type { ContextValue } from '../../plan/requirements';
import { carry, carryKeys, recall, remember, type Converters } from '../../schema/engine/memory';
import type { UnknownKeys } from '../../schema/engine/walk';
import { isMethod, isRecord, readInherited, readOwn, writeOwn, type Data } from '../../support/records';
import type { Binding } from '../../use-case/base/step-control';
import { ContextState, dataOf } from '../../use-case/context/context-state';

/** That a declaration turned `raw` into `value`, which went into the context. */
export interface Coercion {
  readonly declaration: InputDeclaration;
  readonly raw: unknown;
  readonly value: unknown;
  /** The rules behind `value` that cannot take their own output. A stored run may not know them. */
  readonly givenBy: Converters | undefined;
  /** What other declarations did to the same key before, with no write in between. */
  readonly earlier: Coercion | undefined;
}

/** What becomes of one key of the input. Declarations are shown the first two kinds. */
export type Admission = 'declared' | 'undeclared' | 'dropped' | 'refused';

type Kept = [key: string, value: unknown];

const NO_CONVERTERS: Converters = [];

export const NOTHING: Data = Object.freeze({});

/** There is one for a run's context, and one for each case that is invoked with input of its own. */
export class Provenance {
  readonly state: ContextState;
  readonly root: Provenance;
  /** On the root: the trusted data, as it was handed in. */
  trusted = NOTHING;
  /** The input, as the client or the invoking hook sent it. */
  sent = NOTHING;
  /** On the root: input that nothing declares, which `unknown: 'keep'` let into the context. A write takes a key out. */
  kept: Kept[] | undefined;
  /** On the root of a stored run, which has lost most of `sent`: the values that its declarations were sent. */
  private recovered: unknown[] | undefined;
  /** The object that `trusted` was read from, which may have further keys as getters. */
  private trustedObject: object | undefined;
  /** Whether the context has ever remembered which rule gave a value. */
  private hasMemory = false;
  // Each map is made on first use, as most runs need one of them at most.
  private ownOutputs: Provenance['outputs'] | undefined;
  private ownPostponed: Provenance['postponed'] | undefined;
  private ownCoercions: Provenance['coercions'] | undefined;

  constructor(
    private readonly given: ReadonlySet<string>,
    /** That of the step which invoked the case. */
    readonly parent?: Provenance,
  ) {
    this.state = new ContextState(parent?.state);
    this.root = parent?.root ?? this;
  }

  /** What each `input` schema gave last, and each attribute whose value stays out of the context. */
  get outputs(): Map<InputDeclaration, unknown> {
    return (this.ownOutputs ??= new Map<InputDeclaration, unknown>());
  }

  /** Declarations inside a `when` that lack a key, with the values that they were sent. */
  get postponed(): Map<InputDeclaration, Data> {
    return (this.ownPostponed ??= new Map<InputDeclaration, Data>());
  }

  /** The latest coercion of each key. */
  get coercions(): Map<string, Coercion> {
    return (this.ownCoercions ??= new Map<string, Coercion>());
  }

  hasOutput(declaration: InputDeclaration): boolean {
    return this.ownOutputs?.has(declaration) ?? false;
  }

  isPostponed(declaration: InputDeclaration): boolean {
    return this.ownPostponed?.has(declaration) ?? false;
  }

  // Trusted data

  /** Puts a run's trusted data into the context. Keys that were trusted before stay as they are. */
  trust(object: object, plan: InputPlan): void {
    const data = dataOf(object as Data);
    for (const key of Object.keys(data)) this.trustValue(key, data[key], data);
    if (data !== object) return;
    this.trustedObject ??= object;
    this.trustGetters(this.given);
    this.trustGetters(plan.named);
  }

  private trustGetters(keys: Iterable<string>): void {
    for (const key of keys) {
      const found = this.isTrusted(key) ? undefined : readInherited(this.trustedObject!, key);
      if (found) this.trustValue(key, found.value, NOTHING);
    }
  }

  private trustValue(key: string, value: unknown, source: Data): void {
    if (this.isTrusted(key)) return;
    if (this.trusted === NOTHING) this.trusted = {};
    writeOwn(this.trusted, key, value);
    carry(source, key, this.trusted);
    this.willWrite(key);
    this.copyIn(this.trusted, key);
    this.state.holdsTrustedData ||= value !== undefined;
  }

  isTrusted(key: string): boolean {
    const { trusted } = this.root;
    return trusted !== NOTHING && Object.hasOwn(trusted, key);
  }

  /**
   * The trusted key that a key of the input would stand in for: itself, or the name of a field that it fills. With
   * `declaration`, only that one's own field counts.
   */
  trustedKeyFor(key: string, { fieldNames }: InputPlan, declaration?: InputDeclaration): string | undefined {
    if (this.isGuarded(key)) return key;
    const isOwn = (name: string): boolean => !declaration || fieldNameIn(declaration, key) === name;
    return fieldNames.get(key)?.find((name) => isOwn(name) && this.isGuarded(name));
  }

  private isGuarded(key: string): boolean {
    return isIn(this.given, key) || this.isTrusted(key);
  }

  private isInTrustedObject(key: string): boolean {
    return this.trustedObject !== undefined && key in this.trustedObject && !(key in Object.prototype);
  }

  /** A getter that no plan names is not read, but input must not stand in for it either. */
  private isUnreadGetter(key: string): boolean {
    return this.isInTrustedObject(key) && !this.isTrusted(key) && !isMethod(this.trustedObject!, key);
  }

  /**
   * The admitted input as a declaration is to see it, under the trusted values that take its place. An attribute with
   * `{ from: 'input' }` and a case with input of its own take only the `given` keys from trusted data.
   */
  withTrusted(input: Data, plan: InputPlan, declaration: InputDeclaration): Data {
    const { trusted } = this.root;
    if (trusted === NOTHING && !this.trustedObject) return input;
    const takesOnlyGiven = this.parent !== undefined || staysOutOfContext(declaration);
    const mayReadAny = declaration.kind === 'open' || hasOwnFetcher(declaration);
    const keys = mayReadAny ? [...Object.keys(trusted), ...namedKeysOf(declaration)] : declaration.keys;
    let source = input;
    const copy = (): Data => (source === input ? (source = copyKeys(input, Object.keys(input))) : source);
    for (const key of mayReadAny ? Object.keys(input) : []) if (this.isUnreadGetter(key)) delete copy()[key];
    for (const key of keys) {
      const from = this.trustedKeyFor(key, plan, declaration);
      if (from === undefined || (takesOnlyGiven && !this.given.has(from))) continue;
      put(copy(), key, readOwn(trusted, from), recall(trusted, from));
    }
    return source;
  }

  // Input

  /** Decides about one key of the input. */
  admit(key: string, value: unknown, plan: InputPlan, unknown: UnknownKeys): Admission {
    const isDeclared = isIn(plan.declared, key);
    const givenKey = givenKeyFor(key, plan, this.given);
    if (givenKey !== undefined) {
      // A hook may hand a whole object on to the case that it invokes, with the trusted value in it.
      const isHarmless =
        this.parent && (!isDeclared || Object.is(value, readOwn(this.root.trusted, givenKey)));
      return isHarmless ? 'dropped' : 'refused';
    }
    if (isDeclared) {
      const passesForTrusted =
        isIn(plan.trustedOnly, key) &&
        !this.parent &&
        !this.isTrusted(key) &&
        contextKeysOf(plan).includes(key);
      return passesForTrusted ? 'refused' : 'declared';
    }
    if (plan.whole && isForDependencies(key, plan, plan.whole)) return 'dropped';
    if (isIn(plan.lateKeys, key)) return unknown === 'refuse' ? 'refused' : 'dropped';
    if (plan.takesUndeclared.size > 0) return 'undeclared';
    return unknown === 'refuse' ? 'refused' : 'undeclared';
  }

  /** Whether input that nothing declares may fill this key of the context. */
  mayKeep(key: string, plan: InputPlan): boolean {
    if (isIn(plan.writtenFirst, key) || isIn(plan.contextOnly, key)) return false;
    const guardsAny =
      this.given.size > 0 || this.root.trusted !== NOTHING || this.trustedObject !== undefined;
    return !guardsAny || !this.wouldStandInForTrusted(key, plan);
  }

  private wouldStandInForTrusted(key: string, plan: InputPlan): boolean {
    // Even a getter that no plan names counts, as a condition may ask for it.
    if (this.isGuarded(key) || this.isInTrustedObject(key)) return true;
    const isGuarded = (name: string): boolean => this.isGuarded(name);
    return Boolean(plan.fieldNames.get(key)?.some(isGuarded) || plan.readerNames.get(key)?.some(isGuarded));
  }

  /** Lets a key that nothing declares into the context, if it may be there. */
  keep(source: Data, key: string, plan: InputPlan): void {
    if (this.parent || !this.mayKeep(key, plan)) return;
    this.copyIn(source, key);
    const entry: Kept = [key, source[key]];
    if (this.kept) this.kept.push(entry);
    else this.kept = [entry]; // V8 would grow an empty array to 17 slots
  }

  /**
   * Holds an invoked plan to the same rules as the run's own, which was all that was known when the input came in.
   * `wasRead` tells whether a step that has had its turn reads a key.
   */
  prepareFor(plan: InputPlan, wasRead: (key: string) => boolean): void {
    const { root } = this;
    const holdsTrustedAlready = (key: string): boolean => root.state.hasOwn(key) && !root.holdsKept(key);
    if (root.trustedObject) root.trustGetters([...plan.named].filter((key) => !holdsTrustedAlready(key)));
    for (const [key] of [...(root.kept ?? [])]) {
      const isInput = plan.declared.has(key) && !plan.trustedOnly.has(key);
      const isReadFirst = (): boolean =>
        plan.writtenFirst.has(key) && !plan.contextOnly.has(key) && wasRead(key);
      if (isInput || root.mayKeep(key, plan) || !root.holdsKept(key) || isReadFirst()) continue;
      if (this === root || plan.onceKeys.has(key)) {
        root.willWrite(key);
        root.state.remove(key);
      } else if (!this.state.hasOwn(key)) {
        this.state.write(key, undefined);
      }
    }
  }

  /**
   * A case with input of its own must not find the caller's value where that input lacks one, nor where the source of a
   * typed reader writes none.
   */
  hideInherited(plan: InputPlan): void {
    const declared = contextKeysOf(plan).filter((key) => !this.wouldHideTrusted(key, plan));
    const promised = [...plan.writtenFirst].filter(
      (key) => plan.contextOnly.has(key) && !plan.onceKeys.has(key) && !plan.trustedOnly.has(key),
    );
    for (const key of [...declared, ...promised]) {
      if (this.state.read(key) !== undefined) this.state.write(key, undefined);
    }
  }

  private holdsKept(key: string): boolean {
    return this.kept?.some((entry) => entry[0] === key && Object.is(entry[1], this.state.read(key))) ?? false;
  }

  /** A key's value, with what is known of its origin. */
  describe(key: string): ContextValue {
    const value = this.state.read(key);
    return {
      value,
      givenBy: this.current(key)?.givenBy ?? this.recallIn(key),
      isFromClient: this.isFromClient(key, value),
    };
  }

  /** Whether a message may quote this value of this key. */
  isFromClient(key: string, value: unknown): boolean {
    return Object.is(value, readOwn(this.root.sent, key));
  }

  /** All that is known of the client's input, for a refusal that may show any part of that. */
  get clientData(): unknown {
    return this.root.recovered ?? this.root.sent;
  }

  /** Call it when a stored run has its start back. Until a step runs, each coercion is of input or of trusted data. */
  recoverSent(plan: InputPlan): void {
    const sent = [...this.coercions].filter(([key]) => this.trustedKeyFor(key, plan) === undefined);
    this.recovered = sent.map(([, { raw }]) => raw);
  }

  // Writes

  /** Call it before a step writes a key. From then on the key is neither input nor checked. */
  willWrite(key: string): void {
    if (this.kept) this.forgetKept(this.kept, key);
    if (this.ownCoercions?.has(key)) this.ownCoercions.delete(key); // V8 inlines `has`, and not `delete`
    if (this.parent) this.forgetOutputsFor(key);
    if (this.hasMemory) this.noteRules(key, undefined);
  }

  private forgetKept(kept: Kept[], key: string): void {
    if (!kept.some((entry) => entry[0] === key)) return;
    this.kept = kept.length === 1 ? undefined : kept.filter((entry) => entry[0] !== key);
  }

  private forgetOutputsFor(key: string): void {
    for (const each of this.ownOutputs?.keys() ?? [])
      if (each.kind === 'attribute' && each.keys[0] === key && !staysOutOfContext(each))
        this.outputs.delete(each);
  }

  /** Gives a function that puts a key back as it is now, with all that is known of it. */
  save(key: string): () => void {
    const { state } = this;
    const saved = state.hasOwn(key)
      ? { value: state.read(key), givenBy: recall(state.context, key) }
      : undefined;
    const coercion = this.current(key);
    const wasKept = this.holdsKept(key);
    return () => {
      this.willWrite(key);
      if (!saved) return state.remove(key);
      state.write(key, saved.value);
      this.noteRules(key, saved.givenBy);
      if (coercion) this.coercions.set(key, coercion);
      if (wasKept) (this.kept ??= []).push([key, saved.value]);
    };
  }

  // Checked values

  /** Takes what a declaration made of `source`. `plan` is that of the input; a check against the context has none. */
  store(declaration: InputDeclaration, source: Data, output: unknown, plan?: InputPlan): void {
    if (declaration.kind === 'attribute') {
      const [key] = declaration.keys;
      if (staysOutOfContext(declaration) || (plan && this.wouldHideTrusted(key, plan)))
        this.outputs.set(declaration, output);
      else this.storeKey(declaration, key, source, output, declaration.field.converters);
      return;
    }
    this.outputs.set(declaration, output);
    if (declaration.kind === 'fixed' && isRecord(output))
      this.storeFields(
        declaration,
        declaration.keys.filter((key) => !(plan && this.wouldHideTrusted(key, plan))),
        source,
        output,
      );
  }

  /** For a schema that still lacks a key. `partial` is what it made of the others. */
  storeSent(declaration: SchemaInput, source: Data, partial: Data, plan: InputPlan): void {
    const hasPassed = (key: string): boolean =>
      readOwn(source, key) !== undefined && readOwn(partial, declaration.renamed.get(key) ?? key) != null;
    this.storeFields(
      declaration,
      declaration.keys.filter((key) => hasPassed(key) && !this.wouldHideTrusted(key, plan)),
      source,
      partial,
    );
  }

  /** A DTO's renamed field is in the context under its own name too, as are the `undeclared` keys that a schema kept. */
  storeExtras({ renamed }: SchemaInput, output: Data, undeclared: readonly string[], plan: InputPlan): void {
    for (const name of renamed.values()) {
      const isTaken = this.isGuarded(name) || plan.trustedOnly.has(name) || plan.declared.has(name);
      if (!isTaken && output[name] !== undefined) this.copyIn(output, name);
    }
    for (const key of undeclared) {
      if (this.state.read(key) === undefined && Object.hasOwn(output, key)) this.keep(output, key, plan);
    }
  }

  /** The run's own input has been replaced by the trusted value already. That of an invoked case has not. */
  private wouldHideTrusted(key: string, plan: InputPlan): boolean {
    return this.parent !== undefined && (this.isTrusted(key) || plan.trustedOnly.has(key));
  }

  private storeFields(declaration: SchemaInput, keys: readonly string[], source: Data, output: Data): void {
    for (const key of keys) {
      const name = declaration.renamed.get(key) ?? key;
      this.storeKey(declaration, key, source, readOwn(output, name), recall(output, name));
    }
  }

  private storeKey(
    declaration: InputDeclaration,
    key: string,
    source: Data,
    value: unknown,
    givenBy: Converters | undefined,
  ): void {
    const earlier = this.current(key);
    if (value !== undefined) {
      if (this.kept && this.holdsKept(key))
        this.kept = this.kept.map((entry) => (entry[0] === key ? [key, value] : entry));
      this.state.write(key, value);
      this.noteRules(key, givenBy);
    }
    this.coercions.set(key, {
      declaration,
      raw: readOwn(source, key),
      value: value ?? this.state.read(key),
      givenBy: (value === undefined ? earlier?.givenBy : givenBy) ?? NO_CONVERTERS,
      earlier,
    });
  }

  private copyIn(source: Data, key: string): void {
    this.state.write(key, source[key]);
    this.noteRules(key, recall(source, key));
  }

  /** Notes which rules gave the value that the key holds now. */
  noteRules(key: string, givenBy: Converters | undefined): void {
    this.hasMemory ||= givenBy !== undefined;
    if (this.hasMemory) remember(this.state.context, key, givenBy);
  }

  /** How the key came by its present value, if a check gave that. A write straight to the context shows by its value. */
  private current(key: string): Coercion | undefined {
    if (this.parent && !this.state.hasOwn(key) && !this.ownCoercions?.has(key))
      return this.parent.current(key);
    const coercion = this.ownCoercions?.get(key);
    return coercion && Object.is(coercion.value, this.state.read(key)) ? coercion : undefined;
  }

  /** What the declaration did to the key, unless that was written since. */
  coercionBy(declaration: InputDeclaration, key: string): Coercion | undefined {
    let coercion = this.current(key);
    while (coercion && coercion.declaration !== declaration) coercion = coercion.earlier;
    return coercion;
  }

  /** The same, also for an attribute whose value stays out of the context. */
  ownValueOf(declaration: InputDeclaration, key: string): Pick<Coercion, 'value' | 'givenBy'> | undefined {
    if (declaration.kind !== 'attribute' || !this.hasOutput(declaration))
      return this.coercionBy(declaration, key);
    return { value: this.outputs.get(declaration), givenBy: declaration.field.converters };
  }

  /** What a typed reader of an attribute reads: that attribute's own value, unless the key was written since. */
  valueOfAttribute({ owner, name }: NonNullable<Binding['origin']>, key: string): unknown {
    const isIt = (each: InputDeclaration): boolean =>
      each.kind === 'attribute' && each.attribute.owner === owner && each.attribute.name === name;
    const outside = this.parent && [...this.outputs.keys()].find(isIt);
    if (outside) return this.outputs.get(outside);
    let coercion = this.current(key);
    while (coercion && !isIt(coercion.declaration)) coercion = coercion.earlier;
    return coercion?.value === undefined ? this.state.read(key) : coercion.value;
  }

  /** The context's data, as a declaration is to see it: each of its rules finds its own output marked as such. */
  sourceFor(declaration: InputDeclaration, plan: InputPlan): Data {
    const source = this.state.data();
    for (const key of declaration.keys) {
      const from = this.replacementFor(key, plan, declaration);
      const sibling = staysOutOfContext(declaration) ? this.otherInputFor(key) : undefined;
      if (staysOutOfContext(declaration) && readOwn(this.sent, key) !== undefined)
        copyKeys(this.sent, [key], source);
      else if (sibling) put(source, key, this.outputs.get(sibling), sibling.field.converters);
      else if (from === key || this.isTrusted(from)) this.showValue(from, declaration, source, key);
      else put(source, key, undefined, undefined);
    }
    return source;
  }

  /** Where a renamed field has the name of a trusted key, it takes that in place of input under its own key. */
  private replacementFor(key: string, plan: InputPlan, declaration: InputDeclaration): string {
    const trustedKey = this.trustedKeyFor(key, plan, declaration) ?? key;
    const value = this.state.read(key);
    const isInput =
      readOwn(this.root.sent, key) !== undefined && (this.current(key) ?? this.isFromClient(key, value));
    return value === undefined || isInput ? trustedKey : key;
  }

  /** An attribute with `{ from: 'input' }` that has taken this key from the input, which a stored run no longer has. */
  private otherInputFor(key: string): AttributeInput | undefined {
    return [...this.outputs.keys()].filter(staysOutOfContext).find(({ keys }) => keys[0] === key);
  }

  private showValue(from: string, declaration: InputDeclaration, source: Data, key: string): void {
    const latest = this.current(from);
    let own = latest;
    while (own && own.declaration !== declaration && !sharesRule(own, declaration)) own = own.earlier;
    const coercion = own ?? latest;
    if (!coercion) put(source, key, this.state.read(from), this.recallIn(from));
    else if (coercion.declaration === declaration && !coercion.givenBy)
      put(source, key, coercion.raw, undefined);
    else put(source, key, coercion.value, coercion.givenBy);
  }

  private recallIn(key: string): Converters | undefined {
    return this.parent && !this.state.hasOwn(key)
      ? this.parent.recallIn(key)
      : recall(this.state.context, key);
  }
}

/** The `given` key that a key of the input would stand in for. Such input is refused. */
export function givenKeyFor(
  key: string,
  { fieldNames }: InputPlan,
  given: ReadonlySet<string>,
): string | undefined {
  if (given.size === 0) return undefined;
  return given.has(key) ? key : fieldNames.get(key)?.find((name) => given.has(name));
}

/** Copies the keys that have a value, with what is known of the rules that gave them. */
export function copyKeys(source: Data, keys: Iterable<string>, into: Data = {}): Data {
  for (const key of keys) {
    const value = readOwn(source, key);
    if (value !== undefined) put(into, key, value, recall(source, key));
  }
  carryKeys(source, into);
  return into;
}

function put(data: Data, key: string, value: unknown, givenBy: Converters | undefined): void {
  writeOwn(data, key, value);
  remember(data, key, givenBy);
}

/** Most of these sets are empty, which is quicker to ask. */
function isIn(keys: ReadonlySet<string>, key: string): boolean {
  return keys.size > 0 && keys.has(key);
}

/** Whether the key is input of a dependency that the plan leaves out. */
function isForDependencies(key: string, own: InputPlan, whole: InputPlan): boolean {
  const open = [...whole.takesUndeclared].filter(({ kind }) => kind === 'open');
  if (open.some((each) => own.takesUndeclared.has(each) && each.keys.includes(key))) return false;
  const isLeftOut = (each: InputDeclaration): boolean => !own.takesUndeclared.has(each);
  return (
    whole.declared.has(key) ||
    open.filter(isLeftOut).some(({ keys }) => keys.length === 0 || keys.includes(key))
  );
}

/** Whether the declaration has, at any depth, a rule that gave the coercion's value. */
function sharesRule({ givenBy }: Coercion, declaration: InputDeclaration): boolean {
  if (!givenBy?.length) return false;
  const rules = new Set([ruleIn(declaration)]);
  for (const rule of rules) {
    if (rule.converters?.()?.some((each) => givenBy.includes(each))) return true;
    for (const inner of rule.inner?.() ?? []) rules.add(inner);
  }
  return false;
}
