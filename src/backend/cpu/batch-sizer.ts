const BATCH_MILLISECONDS = 25;

/**
 * Sizes the CPU's batches so that each stays short on any machine. It follows the clock, so use it only
 * where the size of a batch cannot change the result.
 */
export class BatchSizer {
  size: number;
  private readonly step: number;
  private readonly largest: number;

  /** Sizes are multiples of `step`, which is also the first. */
  constructor(step: number, largest: number) {
    this.size = step;
    this.step = step;
    this.largest = largest;
  }

  /** Takes the time that a batch of the present size needed. */
  record(milliseconds: number): void {
    const wanted = Math.min(this.size * Math.min(4, BATCH_MILLISECONDS / milliseconds), this.largest);
    this.size = Math.max(1, Math.floor(wanted / this.step)) * this.step;
  }
}
