/**
 * A worker could not go on with a durable run, as when its plan has changed. The run has neither ended nor
 * rolled back. It goes on from its records once a worker that can run it launches, or calls `recover`.
 *
 * @example
 * if (error instanceof RunSuspendedError) alert(`Run ${error.id} waits for its old plan.`);
 */
export class RunSuspendedError extends Error {
  override readonly name = 'RunSuspendedError';
  readonly id: string;

  /** @internal */
  constructor(id: string, cause: unknown) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    super(`The run ${JSON.stringify(id)} is suspended, and keeps its records. ${reason}`, { cause });
    this.id = id;
  }
}
