import { type InputDeclaration, type SchemaInput } from '../../plan/input-declarations';
import { inputPlanOf, type InputPlan, type PlannedInput } from '../../plan/input-plan';
import type { Plan } from '../../plan/plan';
import { foldListKeys, isUnparsedKey, stemOf, UNPARSED_KEY } from '../../schema/engine/form';
import { issueAt, issuesOf, type Issue } from '../../schema/engine/issues';
import { limits, tooManyEntries } from '../../schema/engine/limits';
import { Failure, NOT_AN_OBJECT, UNKNOWN_KEY } from '../../schema/engine/outcome';
import { startWalk, type UnknownKeys, type Walk } from '../../schema/engine/walk';
import { andThen, inOrder, type MaybePromise } from '../../support/maybe-promise';
import { isPlain, isRecord, readInherited, readOwn, writeOwn, type Data } from '../../support/records';
import { dataOf } from '../../use-case/context/context-state';
import { copyKeys, NOTHING, type Provenance } from '../state/provenance';
import { applyDeclaration } from './apply-declaration';
import { withOwnValues } from './handed-on';
import { isOutputOf, reuseOutput } from './reuse-output';

/** The keys of an input that are read as a form: all, or some. */
export type FormKeys = true | ReadonlySet<string>;

interface InputRules {
  readonly unknownAtRoot: UnknownKeys;
  /** For the objects inside the input. */
  readonly unknown: UnknownKeys | undefined;
  readonly form: FormKeys | undefined;
}

/** Applies a plan's declarations to one input. `Provenance` decides what of it goes into the context. */
export class InputCheck {
  private readonly plan: InputPlan;
  private readonly issues: Issue[] = [];
  /** The issues of keys that no declaration is shown. They come last. */
  private refusals: Issue[] | undefined;
  /** The keys that nothing declares, where a schema is to decide about them. */
  private readonly undeclared: string[] = [];
  private input = NOTHING;
  /** The input's data, without the keys that are refused or dropped. */
  private admitted = NOTHING;

  constructor(
    private readonly steps: Plan,
    private readonly provenance: Provenance,
    private readonly rules: InputRules,
  ) {
    this.plan = inputPlanOf(steps);
  }

  check(input: unknown): MaybePromise<Issue[]> {
    const { plan, provenance } = this;
    if (!isRecord(input)) return issuesOf(NOT_AN_OBJECT);
    this.input = input;
    const data = this.dataIn(input);
    const keys = Object.keys(data);
    if (keys.length > limits.entries) return issuesOf(tooManyEntries());
    if (provenance.parent) provenance.hideInherited(plan);
    provenance.sent = data;

    let left: Set<string> | undefined;
    for (const key of keys) if (!this.admit(key, data)) (left ??= new Set(keys)).delete(key);
    this.admitted = left ? copyKeys(data, left) : data;
    const applying =
      plan.inputs.length > 0 ? inOrder(plan.inputs, (planned) => this.apply(planned)) : undefined;
    return applying ? applying.then(() => this.conclude()) : this.conclude();
  }

  /** An earlier run's result counts as its data, and an instance of an `input` DTO as the input that it stands for. */
  private dataIn(input: Data): Data {
    let data = dataOf(input);
    if (this.plan.inputs.length > 0) data = asInput(data, this.plan);
    if (this.provenance.parent && !isPlain(data)) data = withGetters(data, this.plan);
    if (!this.rules.form && !this.plan.hasForm) return data;
    return foldListKeys(
      data,
      (key) => this.plan.named.has(key),
      (key) => this.isFormKey(key),
    );
  }

  private isFormKey(key: string): boolean {
    const { form: sent } = this.rules;
    const stem = stemOf(key);
    const declared = this.plan.inputs.find(({ declaration }) => declaration.keys.includes(stem));
    const { form } = declared ?? this.steps.root.definition.options;
    return form ?? (typeof sent === 'object' ? sent.has(stem) || sent.has(key) : sent === true);
  }

  /** Gives whether the declarations may see the key. */
  private admit(key: string, data: Data): boolean {
    const { plan, provenance, rules } = this;
    const value = data[key];
    if (value === undefined) return false;
    const isForm = (rules.form !== undefined || plan.hasForm) && this.isFormKey(key);
    const isBlank =
      value === '' && (this.steps.root.definition.options.blank ?? (isForm && 'absent')) === 'absent';
    if (isForm && !isBlank && isUnparsedKey(key, (each) => plan.declared.has(each)))
      return this.refuse(key, UNPARSED_KEY);
    const admission = provenance.admit(key, value, plan, isBlank ? 'strip' : rules.unknownAtRoot);
    if (admission === 'refused') return this.refuse(key, UNKNOWN_KEY);
    if (admission !== 'undeclared' || isBlank) return admission === 'declared';
    if (plan.takesUndeclared.size > 0) this.undeclared.push(key);
    else if (rules.unknownAtRoot === 'keep') provenance.keep(data, key, plan);
    return true;
  }

  private refuse(key: string, failure: Failure): false {
    const refusals = (this.refusals ??= []);
    if (refusals.length <= limits.issues)
      refusals.push(...issuesOf(failure).map((issue) => issueAt([key], issue)));
    return false;
  }

  private apply(planned: PlannedInput): MaybePromise<void> {
    const { declaration, blank, form, conditional } = planned;
    if (this.issues.length > limits.issues) return;
    const { unknownAtRoot, unknown } = this.rules;
    const source = withOwnValues(this.sourceFor(declaration), this.input, declaration);
    const walk = startWalk({ unknownAtRoot, unknown, blank, form: form ?? this.rules.form }, true);
    if (
      conditional &&
      declaration.kind === 'attribute' &&
      declaration.field.check &&
      isAbsent(declaration.keys[0], source, walk)
    )
      return void this.provenance.postponed.set(declaration, {});

    const { input, admitted, plan, provenance } = this;
    const applying = isOutputOf(declaration, input)
      ? reuseOutput(declaration, source, walk, { input, admitted, plan, provenance })
      : applyDeclaration(declaration, source, walk, provenance);
    return andThen(applying, (result) =>
      result instanceof Failure
        ? this.fail(planned, source, walk, result)
        : this.store(declaration, source, result),
    );
  }

  /** Inside a `when`, a missing value is no issue yet. To Compel, null is missing too. */
  private fail({ declaration, conditional }: PlannedInput, source: Data, walk: Walk, failure: Failure): void {
    const isAbsence = ({ path, code }: Issue): boolean =>
      isAbsent(path[0], source, walk) || (path.length === 1 && code === 'not_present');
    const issues = issuesOf(failure).filter((issue) => !(conditional && isAbsence(issue)));
    if (issues.length === 0) this.postpone(declaration, source, failure.partial);
    this.issues.push(...issues);
  }

  private sourceFor(declaration: InputDeclaration): Data {
    const { plan, provenance, admitted } = this;
    const source = provenance.withTrusted(admitted, plan, declaration);
    if (declaration.kind === 'attribute') return source;

    const { kind, keys, rule } = declaration;
    // A trusted value for one member of a variant would be an unknown key to the others.
    const ofMember = rule.keysFor?.(source);
    const isShown = (key: string): boolean =>
      kind === 'open'
        ? !plan.declared.has(key)
        : !ofMember || ofMember.includes(key) || Object.hasOwn(admitted, key);
    const own = copyKeys(source, keys.filter(isShown));
    return copyKeys(source, this.undeclaredFor(declaration), own);
  }

  /** The keys that nothing declares, as far as this schema is to see them. */
  private undeclaredFor(declaration: SchemaInput): string[] {
    const { plan, provenance, undeclared } = this;
    if (!plan.takesUndeclared.has(declaration)) return [];
    if (declaration.kind === 'open') {
      // A strict schema would refuse a further key, which the input of an invoked case is free to have.
      const dropsThem =
        provenance.parent && declaration.keys.length > 0 && !isOutputOf(declaration, this.input);
      return dropsThem ? [] : undeclared;
    }
    if (this.rules.unknownAtRoot === 'refuse') return undeclared;
    // class-transformer fills a renamed field from its own name too.
    const guarded = [...declaration.renamed].filter(
      ([key]) => provenance.trustedKeyFor(key, plan) !== undefined,
    );
    return undeclared.filter(
      (key) => provenance.mayKeep(key, plan) && !guarded.some(([, name]) => name === key),
    );
  }

  private store(declaration: InputDeclaration, source: Data, output: unknown): void {
    this.provenance.store(declaration, source, output, this.plan);
    if (declaration.kind === 'fixed' && isRecord(output))
      this.provenance.storeExtras(declaration, output, this.undeclared, this.plan);
  }

  /** What was sent and has passed goes into the context at once, since the branch's condition may ask for it. */
  private postpone(declaration: InputDeclaration, source: Data, partial: unknown): void {
    const { provenance } = this;
    provenance.postponed.set(declaration, source);
    if (declaration.kind !== 'fixed' || !isRecord(partial)) return;
    provenance.storeSent(declaration, source, partial, this.plan);
    provenance.storeExtras(declaration, partial, this.undeclared, this.plan);
  }

  private conclude(): Issue[] {
    return this.refusals ? [...this.issues, ...this.refusals] : this.issues;
  }
}

function asInput(instance: Data, { inputs }: InputPlan): Data {
  let data = instance;
  for (const { declaration } of inputs)
    if (declaration.kind !== 'attribute') data = declaration.rule.asInput?.(data) ?? data;
  return data;
}

function isAbsent(key: unknown, source: Data, walk: Walk): boolean {
  return typeof key === 'string' && walk.forKey(key, 1).isAbsent(readOwn(source, key));
}

/** A hook may hand an entity to the case that it invokes. Its getters count for the keys that are declared. */
function withGetters(instance: Data, { inputs }: InputPlan): Data {
  const data = copyKeys(instance, Object.keys(instance));
  for (const key of inputs.flatMap(({ declaration }) => declaration.keys)) {
    if (!Object.hasOwn(data, key)) writeOwn(data, key, readInherited(instance, key)?.value);
  }
  return data;
}
