import { randomUUID } from 'node:crypto';
import type { Definition } from '../../plan/definition';
import type { Plan } from '../../plan/plan';
import type { MaybePromise } from '../../support/maybe-promise';
import type { RunOptions } from '../../use-case/base/run-options';
import type { InvokeResult } from '../../use-case/base/step-control';
import type { ErrorDetails } from '../../use-case/context/context';
import type { ContextState } from '../../use-case/context/context-state';
import { Boundary } from './boundary';
import type { Attempt } from './attempt';
import { Provenance } from './provenance';
import { Waits } from './waits';
import type { Frame, OnceState } from './frame';
import type { InnerLog, Journal } from './journal';
import type { Settings } from './settings';
import type { Step } from './step';

/** The state of one run. Cases that a cleanup hook invokes get a run of their own, on the same context. */
export class Run {
  /** The plan's own frame, then one for each invoked case. */
  frames: Frame[] = [];
  /** Whether any of its steps defines a hook other than `perform`. */
  hasOtherHooks = false;
  /** The run's own context. */
  readonly provenance: Provenance;
  readonly state: ContextState;
  readonly boundary: Boundary;
  /** What `rollback`, `afterCommit` and `final` hooks threw. */
  readonly cleanupErrors: unknown[] = [];
  aborted = false;
  /** The performs are over, so nothing changes the outcome any more. */
  performsAreOver = false;
  /** Counts up as steps are entered. */
  clock = 0;
  once: Map<Definition, OnceState> | undefined;
  /** The attempts of `retry` that are under way. */
  attempts: Set<Attempt> | undefined;
  /** What the root's `perform` returned. */
  value: unknown;
  private ownWaits: Waits | undefined;
  private randomId: string | undefined;

  constructor(
    readonly settings: Settings,
    readonly plan: Plan,
    readonly options: RunOptions,
    readonly journal: Journal | undefined,
    /** Handed in, since it imports the whole lifecycle, which imports this class. */
    readonly invoke: (caller: Step, args: readonly unknown[]) => Promise<InvokeResult>,
    /** The run whose cleanup hook started this one. */
    readonly outer?: Run,
  ) {
    this.provenance = outer?.provenance ?? new Provenance(settings.given);
    this.state = this.provenance.state;
    this.boundary = new Boundary(undefined, { signal: options.signal, run: this });
  }

  get id(): string {
    return this.outer?.id ?? this.journal?.runId ?? (this.randomId ??= randomUUID());
  }

  /** Whether the whole run is past its last commit, unaborted. */
  get hasCompleted(): boolean {
    return this.performsAreOver && !this.aborted && (this.outer?.hasCompleted ?? true);
  }

  /** In a durable run, the log of the piece of work that is being done. */
  get log(): InnerLog | undefined {
    return this.outer ? this.outer.log : this.journal?.log;
  }

  /** Who waits for a `once` case or for a connection. */
  get waits(): Waits {
    return this.outer?.waits ?? (this.ownWaits ??= new Waits());
  }

  abort(): void {
    this.aborted = true;
    if (!this.outer) this.state.aborted = true;
  }

  /** Adds to `context.errors`. Only an error that aborts the outermost run sets its status. */
  report(details: ErrorDetails, { name, failures }: Definition, aborts: boolean): void {
    const error = { ...details, className: name };
    this.state.errors.push(error);
    if (!aborts || this.outer) return;
    this.state.lastError = error;
    if (typeof error.status === 'string') this.state.setStatus(error.status, failures?.get(error.status));
  }

  invoking(plan: Plan, joinsRun = true): void {
    if (this.outer) this.outer.invoking(plan, false);
    else this.journal?.invoking(plan, joinsRun);
  }

  record<Result extends boolean | void>(
    name: string,
    work: () => MaybePromise<Result>,
    performer?: Step,
  ): MaybePromise<Result> {
    return this.journal ? this.journal.record(name, work, performer) : work();
  }
}
