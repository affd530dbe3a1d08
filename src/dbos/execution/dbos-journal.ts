import { DBOS } from '@dbos-inc/dbos-sdk';
import { createDurableRun } from '../../executor/lifecycle/start-run';
import type { Journal } from '../../executor/state/journal';
import type { Run } from '../../executor/state/run';
import type { Step } from '../../executor/state/step';
import { inputPlanOf } from '../../plan/input-plan';
import type { Plan } from '../../plan/plan';
import type { MaybePromise } from '../../support/maybe-promise';
import type { Catalog, Listing } from '../catalog';
import { readLog } from '../inner/log-stream';
import type { Host } from '../inner/piece';
import { StepLog } from '../inner/step-log';
import { reopenFrames, storeFrame } from '../records/invoked-frames';
import type { LongTexts } from '../records/long-texts';
import { Recorder } from '../records/recorder';
import {
  readRecord,
  usesAdditions,
  writeRecord,
  type ChangeRecord,
  type StartRecord,
  type StoredObjects,
} from '../records/records';
import type { Execution } from './execution';

type Work = () => MaybePromise<boolean | void>;

/** Makes each piece of a run's work one DBOS step, for one execution of the workflow. */
export class DbosJournal implements Journal, Host {
  readonly run: Run;
  readonly runId: string;
  readonly listing: Listing;
  readonly recorder: Recorder;
  readonly replayedObjects: StoredObjects[] = [];
  log: StepLog | undefined;
  /** Whether the run's middleware let it begin. */
  hasBegun = false;
  /** The root's plan and the invoked ones, in order. */
  private readonly plans = new Set<Listing>();
  /** Only the first piece of work that an execution does can have been cut off before. */
  private mayBeRepeat: boolean;
  private readonly closingLogs: Promise<void>[] = [];

  constructor(
    readonly execution: Execution,
    readonly catalog: Catalog,
    private readonly start: StartRecord,
    readonly texts: LongTexts,
  ) {
    this.runId = execution.id;
    this.mayBeRepeat = !execution.isFirst;
    this.listing = catalog.recorded(start.useCase, start.plan);
    this.run = createDurableRun(catalog.settings, this.listing.plan, execution.signal, this);
    this.recorder = new Recorder(this.run, catalog, this.listing, start.keepsValue === true);
    this.plans.add(this.listing);
  }

  record<Result extends boolean | void>(
    name: string,
    work: () => MaybePromise<Result>,
    performer?: Step,
  ): MaybePromise<Result> {
    // DBOS would replay the steps of concurrent branches in the wrong order, so they never nest.
    if (this.log) return work();
    const recording = this.hasBegun ? this.step(name, work, performer) : this.begin();
    return recording.catch((error: unknown) => {
      this.execution.halt(error);
      throw error; // it passes by every later hook
    }) as Promise<Result>; // as `work` gave it
  }

  invoking(plan: Plan, joinsRun: boolean): void {
    const { useCase } = plan.root.definition;
    // What a cleanup hook invokes is not part of the run, and refusing it would leave a rollback undone.
    const listing = joinsRun ? this.catalog.require(useCase) : this.catalog.find(useCase);
    if (listing) this.admit(listing);
  }

  admit(listing: Listing): Plan {
    if (!this.plans.has(listing)) this.recorder.declarations.add(listing);
    this.plans.add(listing);
    return listing.plan;
  }

  /** Waits until the log of each recorded piece of work says that it is spent. */
  async closeLogs(): Promise<void> {
    await Promise.all(this.closingLogs);
  }

  /** The first piece of work is the check of the input, which was done before the run was stored. */
  private async begin(): Promise<void> {
    this.hasBegun = true;
    await this.replay(this.start.input);
    this.run.provenance.recoverSent(inputPlanOf(this.run.plan));
  }

  private async step(name: string, work: Work, performer: Step | undefined): Promise<boolean | void> {
    let done: { record: ChangeRecord; log: StepLog } | undefined;
    const text = await this.execution.step(name, async () => {
      const log = await this.openLog(performer);
      done = { log, record: await this.capture(log, work) };
      return writeRecord(done.record, { texts: this.texts, isNew: usesAdditions(done.record) });
    });
    if (!done) return (await this.replay(readRecord<ChangeRecord>(text, this.texts))).result;
    const closing = done.log.close();
    if (closing) this.closingLogs.push(closing);
    return done.record.result;
  }

  private async openLog(performer: Step | undefined): Promise<StepLog> {
    const number = DBOS.stepID!;
    const lost = this.mayBeRepeat ? await readLog(this.execution, number, this.texts) : undefined;
    this.mayBeRepeat = false;
    return new StepLog(this, number, performer, lost);
  }

  private async capture(log: StepLog, work: Work): Promise<ChangeRecord> {
    const frameCount = this.run.frames.length;
    const planCount = this.plans.size;
    const changes = this.recorder.watch();
    this.log = log;
    const result = await log.during(work);
    this.log = undefined;
    this.execution.throwIfHalted();

    const record: ChangeRecord = { ...changes(), result: result ?? undefined };
    if (this.plans.size > planCount)
      record.plans = [...this.plans].slice(planCount).map(({ name, fingerprint }) => [name, fingerprint]);
    if (this.run.frames.length > frameCount)
      record.frames = this.run.frames.slice(frameCount).map((frame) => storeFrame(frame));
    return record;
  }

  private async replay(record: ChangeRecord): Promise<ChangeRecord> {
    for (const [name, fingerprint] of record.plans ?? [])
      this.admit(this.catalog.recorded(name, fingerprint));
    if (record.frames) await reopenFrames(this.run, record.frames, this.catalog);
    this.recorder.restore(record);
    if (record.objects && this.mayBeRepeat) this.replayedObjects.push(record.objects);
    return record;
  }
}
