import { Call } from '../../src/backend/call.ts';
import { DeviceContext, defaultContext } from '../../src/backend/context.ts';
import { TILE_SHAPES } from '../../src/backend/tuning.ts';

export const BACKENDS = ['cpu', 'gpu'] as const;

/** Forces the engine's choices, on the one device whose kernels all tests share. */
class TunedContext extends DeviceContext {
  runtime() {
    return defaultContext().runtime();
  }
}

/** `backend` and `context` can be passed to any public function. */
export function variant(name, backend, tuning) {
  return { name, backend, context: new TunedContext(undefined, tuning) };
}

/** A context on which the device does even the smallest work, and takes the tests' own buffers if given `device`. */
export function eagerContext(tuning = {}, device = undefined) {
  return new TunedContext(device, { smallWorkOnDevice: true, ...tuning });
}

const { software, hardware } = TILE_SHAPES;
/** 64 points of up to four columns. */
const SMALL_BINDING = 1024;

/** The device builds even a small tree, and walks pause all the time. */
const ON_DEVICE = { smallWorkOnDevice: true, walkBudget: 6 };

/** For passes that are searches: both traversals, on the CPU and in every tile shape, whole and in chunks. */
export const SEARCH_VARIANTS = ['tree', 'dense'].flatMap((traversal) => [
  variant(`cpu, ${traversal}`, 'cpu', { traversal }),
  variant(`gpu, ${traversal}, software tiles`, 'gpu', { traversal, shape: software }),
  variant(`gpu, ${traversal}, software tiles, chunks`, 'gpu', {
    ...ON_DEVICE,
    traversal,
    shape: software,
    maxBindingBytes: SMALL_BINDING,
  }),
  variant(`gpu, ${traversal}, hardware tiles, chunks`, 'gpu', {
    traversal,
    shape: hardware,
    maxBindingBytes: SMALL_BINDING,
    maxColumnBytes: 4 * SMALL_BINDING,
  }),
]);

/** For passes with kernels of their own. */
export const VARIANTS = [
  variant('cpu', 'cpu', {}),
  variant('gpu, software tiles', 'gpu', { shape: software }),
  variant('gpu, hardware tiles, chunks', 'gpu', { shape: hardware, maxBindingBytes: SMALL_BINDING }),
];

/** For those of them that read the points as a column of blocks. */
export const BLOCK_VARIANTS = [
  ...VARIANTS,
  variant('gpu, laid out on the device, in parts', 'gpu', { ...ON_DEVICE, maxColumnBytes: SMALL_BINDING }),
];

/** For steps. In parts of 256 words, some go page by page, and those that need a larger table take their twin. */
export const STEP_VARIANTS = [
  variant('one thread', 'cpu', { threads: 1 }),
  variant('four threads', 'cpu', { threads: 4 }),
  variant('gpu', 'gpu', { shape: software }),
  variant('gpu, hardware tiles, parts', 'gpu', { shape: hardware, maxColumnBytes: SMALL_BINDING }),
];

/** Runs passes or stages on a variant, or on a backend by its name. */
export async function onEngine(where, work) {
  const call = new Call(typeof where === 'string' ? { backend: where } : where);
  const [output] = await call.run({ name: 'a test', count: 1, dims: 1, parts: [] }, work);
  return output;
}
