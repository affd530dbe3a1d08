import { issuesOf, type Issue } from '../schema/issues';
import { limits, tooManyEntries } from '../schema/limits';
import { Failure, NOT_AN_OBJECT, UNKNOWN_KEY } from '../schema/outcome';
import { isRecord, readOwn, writeOwn, type Data } from '../schema/records';
import { andThen, type MaybePromise } from '../schema/thenable';
import { Walk, type UnknownKeys } from '../schema/walk';
import { dataOf } from '../use-case/context-state';
import { applyDeclaration, invalidInput, pickKeys } from './apply-declaration';
import { inOrder } from './in-order';
import type { InputDeclaration, SchemaInput } from './input-declarations';
import { inputPlanOf, type InputPlan, type PlannedInput } from './input-plan';
import type { Run } from './run';

/** Fills the context from the trusted data and the checked input, or aborts the run with the issues. */
export function checkInput(run: Run, input: unknown): MaybePromise<void> {
  const check = new InputCheck(run, inputPlanOf(run.plan));
  return andThen(check.apply(input ?? {}), () => {
    if (check.issues.length === 0) return;
    run.report(invalidInput(check.issues), run.plan.root.definition.name, true);
    run.abort();
  });
}

/** What the root case or the executor says of unknown keys, if either does. */
export function unknownOption(run: Run): UnknownKeys | undefined {
  return run.plan.root.definition.options.unknown ?? run.settings.unknown;
}

class InputCheck {
  readonly issues: Issue[] = [];
  private readonly trusted: Data;
  /** The input without its refused keys, under the trusted data. */
  private readonly source: Data = {};
  /** The input's keys that nothing declares. */
  private readonly undeclared: string[] = [];
  private readonly unknown: UnknownKeys;

  constructor(
    private readonly run: Run,
    private readonly plan: InputPlan,
  ) {
    this.trusted = dataOf((run.options.context ?? {}) as Data);
    this.unknown = unknownOption(run) ?? (plan.inputs.length > 0 ? 'refuse' : 'keep');
  }

  apply(input: unknown): MaybePromise<void> {
    for (const key of Object.keys(this.trusted)) this.run.state.write(key, this.trusted[key]);
    if (!isRecord(input)) return this.refuse(NOT_AN_OBJECT);
    const data = dataOf(input);
    const keys = Object.keys(data);
    if (keys.length > limits.entries) return this.refuse(tooManyEntries());

    const refused = keys.filter((key) => !this.admit(key, data[key]));
    for (const key of Object.keys(this.trusted)) writeOwn(this.source, key, this.trusted[key]);
    const applying = inOrder(this.plan.inputs, (planned) => this.applyOne(planned));
    return andThen(applying, () => {
      for (const key of refused.slice(0, limits.issues + 1)) this.refuse(UNKNOWN_KEY, key);
      if (this.unknown === 'keep' && this.plan.judges.size === 0) this.keep(this.source);
    });
  }

  /** Sorts one key of the input, and gives false if it is refused. */
  private admit(key: string, value: unknown): boolean {
    const { run, plan } = this;
    if (value === undefined) return true;
    if (run.settings.given.has(key)) return false;
    if (!plan.declared.has(key)) {
      if (value === '' && run.plan.root.definition.options.blank === 'absent') return true;
      // A key that a step is to write is never taken from the input, lest it stand where that write is skipped.
      if (plan.lateKeys.has(key)) return this.unknown !== 'refuse';
      if (plan.judges.size === 0 && this.unknown === 'refuse') return false;
      this.undeclared.push(key);
    }
    writeOwn(this.source, key, value);
    return true;
  }

  private applyOne({ declaration, blank, conditional }: PlannedInput): MaybePromise<void> {
    if (this.issues.length > limits.issues) return;
    const { values } = this.run;
    const walk = new Walk(this.unknown, unknownOption(this.run) ?? 'refuse', blank === 'absent', true);
    const source = this.sourceFor(declaration);
    const isAbsent = (key: unknown): boolean =>
      typeof key === 'string' && walk.isAbsent(readOwn(source, key));
    if (
      conditional &&
      declaration.kind === 'attribute' &&
      declaration.field.check &&
      isAbsent(declaration.keys[0])
    ) {
      return void values.postponed.set(declaration, {});
    }

    return andThen(applyDeclaration(declaration, source, walk), (result) => {
      if (!(result instanceof Failure)) return this.store(declaration, source, result);
      const issues = issuesOf(result).filter(({ path }) => !(conditional && isAbsent(path[0])));
      if (issues.length === 0) values.postponed.set(declaration, source);
      this.issues.push(...issues);
    });
  }

  private sourceFor(declaration: InputDeclaration): Data {
    if (declaration.kind === 'attribute') return this.source;
    const { declared, judges } = this.plan;
    const keys =
      declaration.kind === 'fixed' ? declaration.keys : declaration.keys.filter((key) => !declared.has(key));
    const source = pickKeys(this.source, keys);
    return judges.has(declaration) ? pickKeys(this.source, this.undeclared, source) : source;
  }

  private store(declaration: InputDeclaration, source: Data, output: unknown): void {
    this.run.values.store(declaration, source, output);
    if (declaration.kind === 'fixed' && isRecord(output)) this.storeExtras(declaration, output);
  }

  /** A DTO's field is in the context under its own name too, as are the unknown keys that the schema kept. */
  private storeExtras({ renamed }: SchemaInput, output: Data): void {
    for (const name of renamed.values()) {
      const isTaken =
        Object.hasOwn(this.trusted, name) ||
        this.run.settings.given.has(name) ||
        this.plan.declared.has(name);
      if (!isTaken && output[name] !== undefined) this.run.state.write(name, output[name]);
    }
    this.keep(output);
  }

  private keep(from: Data): void {
    for (const key of this.undeclared) {
      const isFree = !Object.hasOwn(this.trusted, key) && this.run.state.read(key) === undefined;
      if (isFree && Object.hasOwn(from, key)) this.run.state.write(key, from[key]);
    }
  }

  private refuse(failure: Failure, key?: string): void {
    for (const problem of failure.problems)
      this.issues.push({ path: key === undefined ? [] : [key], ...problem });
  }
}
