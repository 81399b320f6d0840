/** How long a batch should take, in milliseconds. */
const BATCH_TIME = {
  // Well under the two seconds after which Windows resets a busy GPU, and above Firefox's 100 ms timer.
  gpu: 200,
  cpu: 25,
};

/**
 * Sizes batches so that each stays short on any machine. It follows the clock, so use it only where
 * the size of a batch cannot change the result.
 */
export class Pacer {
  size: number;
  private readonly target: number;
  private readonly step: number;
  private readonly largest: number;

  /** Sizes are multiples of `step`, and start near `first`. */
  constructor(backend: keyof typeof BATCH_TIME, first: number, largest: number, step: number) {
    this.target = BATCH_TIME[backend];
    this.step = step;
    this.largest = largest;
    this.size = this.fit(first);
  }

  /** Takes the time that a batch of the present size needed. */
  record(milliseconds: number): void {
    this.size = this.fit(this.size * Math.min(4, this.target / milliseconds));
  }

  private fit(size: number): number {
    return Math.max(1, Math.floor(Math.min(size, this.largest) / this.step)) * this.step;
  }
}
