import copy from '../../../shaders/runtime/copy.wgsl?raw';
import { MassifError } from '../../data/errors.ts';
import { checkShape, type DevicePoints, inputError, type Rows } from '../../data/rows.ts';
import { USAGE } from './pool.ts';
import { DeviceArray, type GpuSession } from './session.ts';

/** Only the device can tell that a buffer is destroyed or another's, and the CPU backend would not help. */
function blameBuffer(error: unknown): never {
  if (!(error instanceof MassifError) || error.code !== 'GPU_ERROR') throw error;
  const advice = 'It must belong to the device that createContext() was given, and not be destroyed';
  throw new MassifError('INVALID_INPUT', `"buffer" cannot be read. ${advice}.`, { cause: error.cause });
}

/** Brings the caller's buffer to the host, where points are checked, centred and indexed. */
export async function readDevicePoints(
  gpu: GpuSession,
  { buffer, count, dims }: DevicePoints,
): Promise<Rows> {
  checkShape(count, dims);
  if (!(buffer?.usage & (USAGE.copySource | USAGE.bindable))) {
    throw inputError('"buffer" must be a GPUBuffer with the usage STORAGE or COPY_SRC.');
  }
  if (buffer.mapState !== 'unmapped') throw inputError('"buffer" is mapped. Call its unmap() first.');
  if (buffer.size < count * dims * 4) {
    throw inputError(
      `"buffer" holds ${buffer.size} bytes, but ${count} × ${dims} floats take ${count * dims * 4}.`,
    );
  }
  const data = new Float32Array(count * dims);
  // A binding starts at a multiple of 256 bytes.
  const chunkWords = Math.floor(gpu.maxBindingBytes / 256) * 64;
  const readable =
    buffer.usage & USAGE.copySource ? undefined : gpu.allocate(Math.min(data.length, chunkWords));
  for (let start = 0; start < data.length; start += chunkWords) {
    const chunk = data.subarray(start, start + chunkWords);
    const original = new DeviceArray(buffer, chunk.byteLength, start * 4);
    if (readable) {
      gpu.dispatch(
        await gpu.kernel({ label: 'copy', pieces: [copy] }),
        { original, copy: readable },
        chunk.length,
      );
    }
    await gpu.read(readable ?? original, chunk).catch(blameBuffer);
  }
  return { data, dims, count };
}
