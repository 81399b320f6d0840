import { MassifError } from '../data/errors.ts';

/** What `onProgress` is called with. */
export interface ProgressReport {
  /** The name of the step that is running. */
  readonly stage: string;
  /** How much of the whole call is done, from 0 to 1. It never falls. */
  readonly fraction: number;
}

export interface Watchers {
  readonly signal?: AbortSignal;
  readonly onProgress?: (report: ProgressReport) => void;
}

/** A part of the call's progress bar. `next` is where the next part within it starts. */
interface Span {
  readonly name: string;
  readonly start: number;
  readonly width: number;
  readonly passShare: number;
  next: number;
}

/** How long the thread may be kept from its event loop, in milliseconds. */
const LONGEST_TURN = 40;
/** The part of the bar for a pass that no stage has accounted for. */
const LOOSE_PASS_SHARE = 0.05;

/** Not a timer: those are slowed to one a second in a background tab. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

/** One call's progress reports, stage timings and cancelling. */
export class Progress {
  readonly timings: Record<string, number> = {};
  private readonly watchers: Watchers;
  private readonly spans: Span[] = [{ name: '', start: 0, width: 1, passShare: LOOSE_PASS_SHARE, next: 0 }];
  private reported: ProgressReport = { stage: '', fraction: 0 };
  private turnStart = performance.now();

  constructor(watchers: Watchers) {
    this.watchers = watchers;
  }

  private get current(): Span {
    return this.spans[this.spans.length - 1];
  }

  throwIfAborted(): void {
    const { signal } = this.watchers;
    if (signal?.aborted) throw new MassifError('ABORTED', 'The call was aborted.', { cause: signal.reason });
  }

  /** Runs `work` as the next `share` of the current stage. Each of its passes takes 1 / `passCount` of that. */
  async stage<T>(name: string, share: number, work: () => Promise<T> | T, passCount = 1): Promise<T> {
    const parent = this.current;
    const width = Math.max(0, Math.min(share * parent.width, parent.start + parent.width - parent.next));
    const started = performance.now();
    this.spans.push({ name, start: parent.next, width, passShare: 1 / passCount, next: parent.next });
    parent.next += width;
    try {
      await this.tick(0);
      return await work();
    } finally {
      this.spans.pop();
      if (this.spans.length === 1)
        this.timings[name] = (this.timings[name] ?? 0) + performance.now() - started;
    }
  }

  pass<T>(name: string, work: () => Promise<T> | T): Promise<T> {
    return this.stage(name, this.current.passShare, work);
  }

  /** Reports how much of the current stage or pass is done, lets the event loop turn, and stops if aborted. */
  async tick(done: number): Promise<void> {
    if (performance.now() - this.turnStart > LONGEST_TURN) {
      await nextTask();
      this.turnStart = performance.now();
    }
    const { start, width } = this.current;
    // Short of 1, which is kept for the very end.
    this.report(Math.min(0.999, start + width * Math.min(done, 1)));
  }

  finish(): void {
    this.report(1);
  }

  /** Starts over after a failed attempt. Reports hold still until the new attempt has caught up. */
  rewind(): void {
    this.current.next = 0;
  }

  private report(fraction: number): void {
    this.throwIfAborted();
    const stage = this.spans[1]?.name ?? (this.reported.stage || 'finish');
    if (stage === this.reported.stage && fraction <= this.reported.fraction) return;
    this.reported = { stage, fraction: Math.max(fraction, this.reported.fraction) };
    this.watchers.onProgress?.({ ...this.reported });
    this.throwIfAborted();
  }
}
