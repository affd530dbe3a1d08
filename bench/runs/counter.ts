/** Runs the five steps from a number. Each has a result of its own. */
export type RunSteps = (first: number) => Promise<{ fifth?: number }>;

/** The singleton that each step is given. */
export class Counter {
  private total = 0;

  start(total: number): number {
    return (this.total = total + 1);
  }

  add(amount: number): number {
    return (this.total += amount);
  }
}
