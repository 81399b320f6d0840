// GPUBufferUsage's values, which are not globals in Node.
const MAP_READ = 0x1;
const COPY_SRC = 0x4;
const COPY_DST = 0x8;
const UNIFORM = 0x40;
const STORAGE = 0x80;

export const USAGE = {
  storage: STORAGE | COPY_SRC | COPY_DST,
  uniform: UNIFORM | COPY_DST,
  readBack: MAP_READ | COPY_DST,
  mapRead: MAP_READ,
  copySource: COPY_SRC,
  copyTarget: COPY_DST,
  bindable: STORAGE,
} as const;

const MAX_IDLE_BYTES = 128 * 2 ** 20;
const MAX_IDLE_BUFFERS = 128;

export class BufferPool {
  bytesInUse = 0;
  bytesIdle = 0;
  private readonly device: GPUDevice;
  private readonly largestSize: number;
  /** The longest unused first. */
  private readonly idle: GPUBuffer[] = [];
  private idleLimit = MAX_IDLE_BUFFERS;

  constructor(device: GPUDevice) {
    this.device = device;
    this.largestSize = device.limits.maxBufferSize;
  }

  /** Four sizes to a doubling: buffers are reused often and waste at most a quarter. */
  sizeFor(bytes: number): number {
    const step = Math.max(256, 2 ** (Math.ceil(Math.log2(bytes)) - 3));
    return Math.min(Math.ceil(bytes / step) * step, this.largestSize);
  }

  /** An idle buffer, with whatever it held before. */
  reuse(size: number, usage: number): GPUBuffer | undefined {
    const at = this.idle.findLastIndex((buffer) => buffer.size === size && buffer.usage === usage);
    if (at < 0) return undefined;
    this.bytesIdle -= size;
    this.bytesInUse += size;
    return this.idle.splice(at, 1)[0];
  }

  create(size: number, usage: number): GPUBuffer {
    const buffer = this.device.createBuffer({ label: 'massif', size, usage });
    this.bytesInUse += size;
    return buffer;
  }

  giveBack(buffer: GPUBuffer): void {
    this.bytesInUse -= buffer.size;
    this.bytesIdle += buffer.size;
    this.idle.push(buffer);
    while (this.bytesIdle > MAX_IDLE_BYTES || this.idle.length > this.idleLimit) this.dropOldest();
  }

  /** For a buffer that may be invalid, and so must not be handed out again. */
  discard(buffer: GPUBuffer): void {
    this.bytesInUse -= buffer.size;
    buffer.destroy();
  }

  drain(): void {
    while (this.idle.length > 0) this.dropOldest();
  }

  /** Drains, and keeps none of the buffers that come back later. */
  close(): void {
    this.idleLimit = 0;
    this.drain();
  }

  private dropOldest(): void {
    const [oldest] = this.idle.splice(0, 1);
    this.bytesIdle -= oldest.size;
    oldest.destroy();
  }
}
