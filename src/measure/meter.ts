import { hostClock } from './clock.ts';
import { type DeviceWatcher, watchDevice } from './watch-device.ts';

/** The dispatches of the pipelines with one label. Indirect ones add no workgroups. */
export interface KernelUse {
  readonly label: string;
  dispatches: number;
  workgroups: number;
  leastWorkgroups?: number;
  greatestWorkgroups?: number;
}

/** What one call cost. Times are in milliseconds. */
export interface Reading {
  /** By the wall clock. */
  readonly total: number;
  /** The calling thread's time while no wait is pending: what no GPU can shorten. */
  readonly host: number;
  /** `host`, by the stages that the call announced. What comes before the first is `input`. */
  readonly hostByStage: Record<string, number>;
  /** The wall time for which a wait was pending. */
  readonly device: number;
  /** The longest that the event loop did not turn, to within `HEARTBEAT`. */
  readonly longestBlock: number;
  /** Waits for the device, one after another. Those that are pending together count once. */
  readonly waits: number;
  readonly submits: number;
  readonly dispatches: number;
  readonly bytesUp: number;
  readonly bytesDown: number;
  /**
   * The most workgroups in all first. The first kernel's least and greatest tell whether the call fills
   * a large GPU: over all kernels the least would be 1, from the last step of some reduction.
   */
  readonly kernels: KernelUse[];
}

const HEARTBEAT = 4;

/** The counts and the clocks of one call. */
class Tally implements DeviceWatcher {
  private readonly counts = { device: 0, waits: 0, submits: 0, dispatches: 0, bytesUp: 0, bytesDown: 0 };
  private readonly kernels = new Map<string, KernelUse>();
  private readonly hostByStage: Record<string, number> = {};
  private readonly started = performance.now();
  private stage = 'input';
  private pending = 0;
  /** The longest chain of waits that has ended, each begun after the one before it had. */
  private waitsEnded = 0;
  private booked = { wall: this.started, host: hostClock.now() };
  private lastBeat = this.started;
  private longestBlock = 0;

  wait(outcome: Promise<unknown>): void {
    this.book();
    this.pending++;
    const place = this.waitsEnded + 1;
    this.counts.waits = place;
    const end = (): void => {
      this.book();
      this.pending--;
      this.waitsEnded = Math.max(this.waitsEnded, place);
    };
    outcome.then(end, end);
  }

  submit(): void {
    this.counts.submits++;
  }

  dispatch(label: string, workgroups?: number): void {
    const use = this.kernels.get(label) ?? { label, dispatches: 0, workgroups: 0 };
    this.kernels.set(label, use);
    this.counts.dispatches++;
    use.dispatches++;
    if (workgroups === undefined) return;
    use.workgroups += workgroups;
    use.leastWorkgroups = Math.min(use.leastWorkgroups ?? workgroups, workgroups);
    use.greatestWorkgroups = Math.max(use.greatestWorkgroups ?? workgroups, workgroups);
  }

  transfer(direction: 'bytesUp' | 'bytesDown', bytes: number): void {
    this.counts[direction] += bytes;
  }

  enter(stage: string): void {
    if (stage === this.stage) return;
    this.book();
    this.stage = stage;
  }

  beat(): void {
    const now = performance.now();
    this.longestBlock = Math.max(this.longestBlock, now - this.lastBeat);
    this.lastBeat = now;
  }

  read(): Reading {
    this.beat();
    this.book();
    return {
      total: this.booked.wall - this.started,
      host: Object.values(this.hostByStage).reduce((sum, time) => sum + time, 0),
      hostByStage: { ...this.hostByStage },
      longestBlock: this.longestBlock,
      ...this.counts,
      kernels: [...this.kernels.values()].sort((a, b) => b.workgroups - a.workgroups),
    };
  }

  /** Gives the time since the last booking to the device, or to the host's present stage. */
  private book(): void {
    const { booked, hostByStage, stage } = this;
    const now = { wall: performance.now(), host: hostClock.now() };
    if (this.pending > 0) this.counts.device += now.wall - booked.wall;
    else hostByStage[stage] = (hostByStage[stage] ?? 0) + now.host - booked.host;
    this.booked = now;
  }
}

/** Measures calls from outside the engine, by what they ask of a device. */
export class Meter {
  /** For `createContext`. */
  readonly device: GPUDevice | undefined;
  private tally: Tally | undefined;

  /** Without a device it has only its clocks, which is enough for the CPU path. */
  constructor(device?: GPUDevice) {
    this.device =
      device &&
      watchDevice(device, {
        wait: (outcome) => this.tally?.wait(outcome),
        submit: () => this.tally?.submit(),
        dispatch: (label, workgroups) => this.tally?.dispatch(label, workgroups),
        transfer: (direction, bytes) => this.tally?.transfer(direction, bytes),
      });
  }

  /** `call` may pass its argument on as `onProgress`, to have the host's part by stage. */
  async measure<T>(
    call: (onProgress: (report: { stage: string }) => void) => Promise<T>,
  ): Promise<[T, Reading]> {
    if (this.tally) throw new Error('A meter measures one call at a time.');
    const tally = new Tally();
    const heartbeat = setInterval(() => tally.beat(), HEARTBEAT);
    this.tally = tally;
    try {
      return [await call(({ stage }) => tally.enter(stage)), tally.read()];
    } finally {
      clearInterval(heartbeat);
      this.tally = undefined;
    }
  }
}
