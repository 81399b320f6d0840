import { type Context, DeviceContext } from '../backend/context.ts';
import { custom, integer, resolveOptions } from '../define/options.ts';

const contextOptions = {
  device: custom({
    kind: 'runtime',
    help: 'The device to run on; without it, Massif asks for one when it first needs it',
    expects: 'a GPUDevice',
    accepts: (value): value is GPUDevice => typeof (value as GPUDevice | null)?.createBuffer === 'function',
  }),
  threads: integer({
    min: 1,
    max: 256,
    help: 'The most CPU threads for a call; by default one for each core',
  }),
};

export function createContext(options?: { device?: GPUDevice; threads?: number }): Context {
  const { device, threads } = resolveOptions('createContext', contextOptions, options);
  return new DeviceContext(device, { threads });
}
