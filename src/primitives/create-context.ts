import { type Context, DeviceContext } from '../backend/context.ts';
import { custom, type Given, integer, resolveOptions } from '../define/options.ts';

export const contextOptions = {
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

/** A context of its own for the calls that are given it: on your device, or on a new one. */
export function createContext(options?: Given<typeof contextOptions>): Context {
  const { device, threads } = resolveOptions('createContext', contextOptions, options);
  return new DeviceContext(device, { threads });
}
