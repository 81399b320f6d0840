// Loaded once in each test process: from then on, naga sees every module that Dawn is given.
import { globals } from 'webgpu';
import { GpuSession } from '../../src/backend/gpu/session.ts';
import { portabilityFault } from './naga.ts';
import { shadersIn } from './shader-files.ts';

const nameOfPiece = new Map(shadersIn('shaders').map(([name, text]) => [text, name]));

const verdicts = new Map<string, string | undefined>();
const faults: Promise<string[]>[] = [];
const uses = new Set<string>();

const devices = globals.GPUDevice.prototype;
const { createShaderModule } = devices;
devices.createShaderModule = function (descriptor: GPUShaderModuleDescriptor) {
  const { code, label } = descriptor;
  const module: GPUShaderModule = createShaderModule.call(this, descriptor);
  if (!verdicts.has(code)) verdicts.set(code, portabilityFault(code));
  const fault = verdicts.get(code);
  if (fault) {
    // What Dawn refuses too has failed its call, as some tests intend.
    const unnoticed = ({ messages }: GPUCompilationInfo) =>
      messages.some(({ type }) => type === 'error') ? [] : [`${label}: ${fault}`];
    faults.push(module.getCompilationInfo().then(unnoticed));
  }
  return module;
};

const { kernel } = GpuSession.prototype;
GpuSession.prototype.kernel = function (source) {
  const shape = this.shape.staged ? 'hardware' : 'software';
  if (source.uses) uses.add(`step ${source.label}`);
  for (const piece of source.pieces) {
    if (nameOfPiece.has(piece)) uses.add(`${nameOfPiece.get(piece)} in ${shape} tiles`);
  }
  return kernel.call(this, source);
};

/** What has been seen since the last call. */
export async function takeShaderReport(): Promise<{ faults: string[]; uses: string[] }> {
  const used = [...uses];
  uses.clear();
  return { faults: (await Promise.all(faults.splice(0))).flat(), uses: used };
}
