// Measures one row of the host section, in a process that holds no other row's garbage.

import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as massif from 'massif';
import { describeDevice, requestDevice } from '../src/backend/gpu/device.ts';
import type { Schema } from '../src/define/options.ts';
import { Meter, type Reading } from '../src/measure/meter.ts';
import { type Patience, repeat } from '../src/measure/repeat.ts';
import { posingAsHardware } from '../src/measure/watch-device.ts';
import { generators } from './generators.ts';
import type { Options } from './job.ts';
import { hostRows } from './sections/host-rows.ts';

export interface HostRequest {
  name: string;
  size: number;
  patience: Patience;
  /** A built dist/, for the CPU's time. */
  baseline?: string;
  answerFile: string;
}

export interface HostAnswer {
  gpu: Reading;
  cpu: Reading;
}

const { name, size, patience, baseline, answerFile }: HostRequest = JSON.parse(process.argv[2]);
const [{ job }] = (await hostRows()).filter((row) => row.name === name);
const points = generators[job.data](size);
const inputs = [{ data: points.data, dims: points.dims }, ...(job.withLabels ? [points.truth] : [])];
const options = { ...job.options, ...job.optionsFor?.(points) };

type Call = ((...words: unknown[]) => Promise<unknown>) & { definition: { options: Schema } };

const callIn = (library: typeof massif) => library[job.call as keyof typeof massif] as unknown as Call;

/** A baseline may know an option only by its former name. */
function optionsFor({ definition }: Call): Options {
  const schema = callIn(massif).definition.options;
  const spell = (key: string): string => (key in definition.options ? key : (schema[key]?.formerly ?? key));
  return Object.fromEntries(Object.entries(options).map(([key, value]) => [spell(key), value]));
}

async function measure(library: typeof massif, device?: GPUDevice): Promise<Reading> {
  const meter = new Meter(device);
  const context = library.createContext({ device: meter.device, threads: 1 });
  const call = callIn(library);
  const given = { ...optionsFor(call), backend: device ? 'gpu' : 'cpu', context };
  const once = () =>
    meter.measure(async (onProgress) => {
      await call(...inputs, { ...given, onProgress });
    });
  const { warm } = await repeat(once, 'host', patience);
  context.destroy();
  return warm;
}

const device = await requestDevice();
if (!device) throw new Error('There is no WebGPU adapter.');
const gpu = await measure(massif, describeDevice(device).software ? posingAsHardware(device) : device);
const cpu = await measure(
  baseline ? await import(pathToFileURL(resolve(baseline, 'node/index.js')).href) : massif,
);
writeFileSync(answerFile, JSON.stringify({ gpu, cpu } satisfies HostAnswer));
device.destroy();
