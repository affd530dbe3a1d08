import type { Definition } from '../../plan/definition';
import type { PlannedStep } from '../../plan/plan';
import { DefinitionError } from '../../support/definition-error';
import { BaseUseCase } from '../../use-case/base/base-use-case';
import type { Hook } from '../../use-case/base/hooks';
import { isHttpStatus, type Status } from '../../use-case/context/status';
import type { Binding, InvokeResult, StepControl } from '../../use-case/base/step-control';
import type { ErrorDetails } from '../../use-case/context/context';
import type { ContextState } from '../../use-case/context/context-state';
import { isCutOff, markAborted, type Dependent } from './aborts';
import type { Attempt } from './attempt';
import type { Boundary } from './boundary';
import type { Frame } from './frame';
import type { Run } from './run';
import { liveValueOf, showOwnWrite } from './fields';
import type { Provenance } from './provenance';
import { addRareFields, UNCHANGED, type RareFields } from './rare-fields';
import { keepsOwnValues, noteWrite, readSnapshot, writeSnapshot } from './snapshot';

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type -- `addRareFields` adds these members */
export interface Step extends RareFields {}

/** One instance of a use case in one run, and how far it has come. */
export class Step implements StepControl, Dependent {
  readonly provenance: Provenance;
  readonly state: ContextState;
  readonly definition: Definition;
  /** The hook that it entered last, and the boundary in which it entered `setup` or `perform`. */
  hook: Hook | undefined;
  boundary: Boundary;
  /** Its place in the order of entry; 0 while it has nothing to roll back. */
  enteredAt = 0;
  performed = false;
  /** What its `perform` returned. */
  value: unknown;
  /** The values of its bound keys when `perform` settled. */
  snapshot: Map<string, unknown> | undefined;
  /** The fields that most steps never change. Each can be read and written as a field of the step. */
  rare = UNCHANGED;

  static {
    addRareFields(this.prototype);
  }

  constructor(
    readonly run: Run,
    readonly frame: Frame,
    readonly planned: PlannedStep,
    readonly instance: BaseUseCase,
  ) {
    this.provenance = planned.onceOwner ? run.provenance : frame.provenance;
    this.state = this.provenance.state;
    this.boundary = run.boundary;
    this.definition = planned.definition;
  }

  get dependent(): Dependent | undefined {
    return this.reachedFrom ?? dependentIn(this.frame, this.planned.dependent);
  }

  get silences(): boolean {
    return this.definition.options.silenceDependenciesAbort ?? this.run.settings.silenceDependenciesAbort;
  }

  get isInvocation(): boolean {
    return false;
  }

  /** It is the case that the run was started with, or that was invoked, and not one of its dependencies. */
  get isFrameRoot(): boolean {
    return this.planned === this.frame.plan.root;
  }

  /** It is the case that the run was started with. */
  get isRunRoot(): boolean {
    return this.isFrameRoot && !this.frame.invocation;
  }

  /** Its place in the run: `2` in the plan, `2.0.1` in the first case that this step invokes. */
  get id(): string {
    return `${this.frame.prefix}${this.planned.index}`;
  }

  /** A `rollback` may also come between two attempts, before the performs are over. */
  get isCleaningUp(): boolean {
    return this.run.performsAreOver || this.hook === 'rollback';
  }

  get input(): unknown {
    const [first] = this.definition.inputs;
    if (!first || first.kind === 'attribute') return undefined;
    return this.lateInput ?? this.provenance.outputs.get(first);
  }

  get signal(): AbortSignal {
    const signal = this.isCleaningUp ? undefined : this.boundary.signal;
    return signal ?? (this.idleSignal ??= new AbortController().signal);
  }

  get transaction(): unknown {
    return this.isCleaningUp ? undefined : this.boundary.transaction?.handle;
  }

  get idempotencyKey(): string {
    return `${this.run.id}:${this.workKey}`;
  }

  /** Names its work within the run. What was rolled back has to be done anew, not answered from the receiver's memory. */
  get workKey(): string {
    return this.inheritedKey ?? (this.restarts > 0 ? `${this.id}:${this.restarts}` : this.id);
  }

  /** After a rollback that its work may be repeated from. */
  restart(): void {
    this.performed = this.transactionRolledBack = false;
    // Work that no rollback undid may stand, if only a commit's answer was lost. Its repeat needs the same key.
    if (!this.defines('rollback')) return;
    this.restarts++;
    this.inheritedKey = undefined;
  }

  /** It is asked each time, as a hook may be a field or a spy. */
  defines(hook: Hook): boolean {
    return this.instance[hook] !== BaseUseCase.prototype[hook];
  }

  /** Lets its bound fields read from its snapshot during a cleanup hook, where they should. */
  freezeFor(hook: Hook | undefined): void {
    this.isFrozen =
      hook !== undefined && this.snapshot !== undefined && (hook === 'rollback' || keepsOwnValues(this));
  }

  /** Whether its next `setup` or `perform` may start. */
  mayStart(boundary: Boundary): boolean {
    if (boundary.checkStopped()) return false;
    if (!this.run.aborted) return true;
    return (!this.hasAbortedDependency || this.definition.isValidator) && !isCutOff(this);
  }

  readField(binding: Binding): unknown {
    return this.isFrozen ? readSnapshot(this, binding) : liveValueOf(this, binding);
  }

  willWrite(key: string, value: unknown): void {
    const { run } = this;
    if (run.attempts) this.saveForRetries(run.attempts, key);
    this.provenance.willWrite(key);
    if (this.isFrozen) writeSnapshot(this, key, value);
    // Parallel groups and invokes have boundaries of their own.
    if (this.boundary !== run.boundary && this.hook === 'perform') noteWrite(this, key, value);
  }

  showOwnWrite(key: string, value: unknown): void {
    showOwnWrite(this, key, value);
  }

  private saveForRetries(attempts: ReadonlySet<Attempt>, key: string): void {
    for (const attempt of attempts) attempt.willWrite(this.boundary, this.provenance, key);
  }

  abort(error?: ErrorDetails): void {
    const aborts = !this.isCleaningUp;
    if (typeof error?.status === 'string') checkFailure(this.definition, error.status);
    this.refusals++;
    if (error) this.run.report(error, this.definition, aborts);
    if (!aborts) return;
    markAborted(this);
    this.run.abort();
  }

  setStatus(status: Status): void {
    for (const attempt of this.run.attempts ?? []) attempt.willSetStatus(this.boundary, this.provenance);
    this.state.setStatus(status);
  }

  skip(): void {
    if (this.hook === 'setup') this.skipped = true;
  }

  invoke(args: readonly unknown[]): Promise<InvokeResult> {
    return this.run.invoke(this, args);
  }

  // The step is a property of its use case. A log of that must not hold the run, with all its data.

  toJSON(): undefined {
    return undefined;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `[Step ${this.id}]`;
  }
}

function checkFailure({ name, failures }: Definition, status: Status): void {
  if (!failures || failures.has(status) || isHttpStatus(status)) return;
  throw new DefinitionError(
    `${name} failed with "${status}", which is neither an HTTP status nor one of its failures ` +
      `(${[...failures.keys()].join(', ') || 'none'}). Mend the name, or add it to @UseCase({ failures }).`,
  );
}

export function dependentIn(frame: Frame, planned: PlannedStep | undefined): Dependent | undefined {
  return planned ? frame.steps[planned.index] : frame.invocation;
}

/** What a journal calls one piece of the step's work, such as `2 Charge.perform`. */
export function nameOf(step: Step, part: string): string {
  return `${step.id} ${step.definition.name}.${part}`;
}
