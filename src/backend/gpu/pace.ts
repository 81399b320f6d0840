/** Work that may be cut anywhere, since no result depends on the cuts. Costs are in words of memory touched. */
export interface PacedWork {
  readonly count: number;
  /** What an item usually costs. */
  readonly cost: number;
  /** The most that one can cost; by default a few times the usual. */
  readonly worstCost?: number;
  /** Batches are multiples of this; by default of a workgroup. */
  readonly unit?: number;
  /** No batch crosses a multiple of this. */
  readonly span?: number;
  /** How much of the pass is done once the items below `end` are; by default that share. */
  done?(end: number): number;
}

/** In milliseconds. The first is for the worst case, and a quarter of the time after which Windows resets a busy GPU. */
const LONGEST_SUBMIT = 500;
const BETWEEN_WAITS = 400;
/** So little work is never waited for, and the waits of a small call do not depend on the clock. */
const LEAST_AWAITED_COST = 2 ** 28;
/** Cost a millisecond. No device is trusted beyond the fastest memory, since costs are only estimates. */
const SPEEDS = { software: 5e5, hardware: 5e6, most: 2e8 };

/** How fast a device has turned out, and so how much a submit may hold and when to wait. */
export class Pace {
  /** Cost a millisecond. */
  speed: number;
  /** The shortest wait so far, in milliseconds. */
  delay: number | undefined;
  /** Whether `speed` is measured, and no longer a guess. */
  isMeasured = false;

  constructor(isSoftware: boolean) {
    this.speed = isSoftware ? SPEEDS.software : SPEEDS.hardware;
  }

  /** Of worst costs. */
  get submitCost(): number {
    return this.speed * LONGEST_SUBMIT;
  }

  /** Of usual costs. */
  get waitCost(): number {
    return Math.max(LEAST_AWAITED_COST, this.speed * BETWEEN_WAITS);
  }

  /** Takes a wait of `waited` milliseconds, at whose end `cost` had been under way for `busy`. */
  record(cost: number, busy: number, waited: number): void {
    this.delay = Math.min(this.delay ?? Infinity, waited);
    // Little work tells more of the overheads than of the device.
    if (cost < LEAST_AWAITED_COST / 4) return;
    this.speed = Math.min(cost / busy, 4 * this.speed, SPEEDS.most);
    this.isMeasured = true;
  }
}
