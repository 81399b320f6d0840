import { describeBytes, MassifError } from '../../data/errors.ts';
import type { BufferPool } from './pool.ts';
import type { CommandQueue } from './queue.ts';

const MOST_SPARE_BYTES = 128 * 2 ** 20;

/**
 * One call's buffers. The queue runs in order, so the call may use one again at once. Other calls get
 * it only at the end, when its allocation is known to have worked.
 */
export class CallBuffers {
  private readonly pool: BufferPool;
  private readonly queue: CommandQueue;
  private readonly taken = new Set<GPUBuffer>();
  /** The longest unused first. */
  private readonly spare: GPUBuffer[] = [];

  constructor(pool: BufferPool, queue: CommandQueue) {
    this.pool = pool;
    this.queue = queue;
  }

  /** A buffer of at least `bytes`, with whatever it held before. */
  take(bytes: number, usage: number): GPUBuffer {
    const size = this.pool.sizeFor(bytes);
    const at = this.spare.findLastIndex((buffer) => buffer.size === size && buffer.usage === usage);
    if (at >= 0) return this.spare.splice(at, 1)[0];
    this.trim();
    let buffer = this.pool.reuse(size, usage);
    if (!buffer) {
      this.queue.guard(() => {
        buffer = this.pool.create(size, usage);
      });
    }
    if (!buffer)
      throw new MassifError('OUT_OF_MEMORY', `The GPU refused ${describeBytes(bytes)}. Try backend: 'cpu'.`);
    this.taken.add(buffer);
    return buffer;
  }

  giveBack(buffer: GPUBuffer): void {
    this.spare.push(buffer);
  }

  /** After a failure nothing is known about the buffers, so none goes back to the pool. */
  close(failed: boolean): void {
    for (const buffer of this.taken) {
      if (failed) this.pool.discard(buffer);
      else this.pool.giveBack(buffer);
    }
    this.taken.clear();
  }

  private trim(): void {
    let bytes = this.spare.reduce((total, { size }) => total + size, 0);
    // A buffer may be destroyed once its commands are submitted.
    if (bytes > MOST_SPARE_BYTES) this.queue.submit();
    while (bytes > MOST_SPARE_BYTES) {
      const [oldest] = this.spare.splice(0, 1);
      bytes -= oldest.size;
      this.taken.delete(oldest);
      this.pool.discard(oldest);
    }
  }
}
