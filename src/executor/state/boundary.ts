export interface OpenTransaction {
  readonly handle: unknown;
}

interface BoundaryOptions {
  /** Keeps its exceptions from the boundary around it until `release`, as an attempt that may be repeated does. */
  readonly holds?: boolean;
  readonly signal?: AbortSignal;
  readonly transaction?: OpenTransaction;
  /** The run that an exception here aborts. */
  readonly run?: { abort(): void };
}

/** A part of a run that an exception ends: the run, a parallel group, an invoke, an attempt, a timeout or a transaction. */
export class Boundary {
  /** In the order in which they were thrown. */
  readonly thrown: unknown[] = [];
  readonly signal: AbortSignal | undefined;
  readonly transaction: OpenTransaction | undefined;

  constructor(
    private readonly outer: Boundary | undefined,
    private readonly options: BoundaryOptions = {},
  ) {
    this.signal = options.signal ?? outer?.signal;
    this.transaction = options.transaction ?? outer?.transaction;
  }

  get failed(): boolean {
    return this.thrown.length > 0;
  }

  /** An exception counts once, however many hooks it passes through. */
  fail(error: unknown): void {
    if (this.thrown.includes(error)) return;
    this.thrown.push(error);
    this.options.run?.abort();
    if (!this.options.holds) this.outer?.fail(error);
  }

  release(): void {
    for (const error of this.thrown) this.outer?.fail(error);
  }

  /** Whether nothing more may start here. A signal that has fired becomes an exception at this point. */
  checkStopped(): boolean {
    // Each step asks, so the usual case is kept small enough to be inlined.
    return this.outer || this.signal ? this.checkSignalAndOuter() : this.thrown.length > 0;
  }

  private checkSignalAndOuter(): boolean {
    const outerStopped = this.outer?.checkStopped() ?? false;
    if (this.options.signal?.aborted) this.fail(this.options.signal.reason);
    return outerStopped || this.thrown.length > 0;
  }

  /** Whether a `retry` may repeat what happens here. */
  get isInAttempt(): boolean {
    return this.options.holds === true || (this.outer?.isInAttempt ?? false);
  }

  /** Why it is stopped, if it is. */
  firstException(): unknown {
    return this.failed ? this.thrown[0] : this.outer?.firstException();
  }

  isWithin(other: Boundary): boolean {
    return this === other || (this.outer?.isWithin(other) ?? false);
  }
}
