/** A range of a buffer. It has the shape of a GPUBufferBinding. */
export class DeviceArray {
  readonly buffer: GPUBuffer;
  readonly size: number;
  readonly offset: number;

  constructor(buffer: GPUBuffer, size: number, offset = 0) {
    this.buffer = buffer;
    this.size = size;
    this.offset = offset;
  }

  /** Its words from `first`, or only `count` of them. To be bound, it must start at a multiple of 64. */
  range(first: number, count = Infinity): DeviceArray {
    return new DeviceArray(this.buffer, Math.min(4 * count, this.size - 4 * first), this.offset + 4 * first);
  }
}
