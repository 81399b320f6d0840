import { defaultContext } from '../../src/backend/context.ts';
import { USAGE } from '../../src/backend/gpu/pool.ts';
import { eagerContext } from './engines.ts';

const MAP_READ = 0x1;
/** No label, so that a row which was left alone shows. */
const UNWRITTEN = -7;

/** Gives `call` the options `labelBuffer` and `context`. Returns its result, and what the buffer then holds. */
export async function withLabelBuffer(count: number, call) {
  const { device } = await defaultContext().runtime();
  const labelBuffer = device.createBuffer({ size: 4 * count, usage: USAGE.copyTarget | MAP_READ });
  device.queue.writeBuffer(labelBuffer, 0, new Int32Array(count).fill(UNWRITTEN));
  try {
    const result = await call({ labelBuffer, context: eagerContext({}, device) });
    await labelBuffer.mapAsync(MAP_READ);
    return { result, written: new Int32Array(labelBuffer.getMappedRange()).slice() };
  } finally {
    labelBuffer.destroy();
  }
}
