import { Pacer } from '../pacer.ts';
import type { GpuSession } from './session.ts';

/** Multiply-adds that even a software adapter does in a moment. */
const FIRST_PRODUCTS = 2 ** 26;

/** Lets the dispatches of a loop on the device pile up, and cuts them, so that every submit is short. */
export class PacedQueue {
  private readonly gpu: GpuSession;
  private readonly pacer: Pacer;
  private queued = 0;

  /** `products` is the work of one invocation. */
  constructor(gpu: GpuSession, products: number) {
    this.gpu = gpu;
    this.pacer = new Pacer('gpu', FIRST_PRODUCTS / products, 2 ** 30, gpu.shape.workgroupSize);
  }

  /** Has `dispatch` called for ranges that cover the invocations. Tells whether it had to submit. */
  async add(
    invocations: number,
    done: number,
    dispatch: (first: number, end: number) => void,
  ): Promise<boolean> {
    let submitted = false;
    for (let first = 0; first < invocations; ) {
      const end = Math.min(invocations, first + this.pacer.size);
      dispatch(first, end);
      this.queued += end - first;
      first = end;
      if (this.queued < this.pacer.size) continue;
      const started = performance.now();
      await this.gpu.queue.wait();
      this.pacer.record(((performance.now() - started) * this.pacer.size) / this.queued);
      this.queued = 0;
      submitted = true;
      await this.gpu.progress.tick(done);
    }
    return submitted;
  }
}
