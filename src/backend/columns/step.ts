import stepPiece from '../../../shaders/runtime/step.wgsl?raw';
import type { CpuSession } from '../cpu/session.ts';
import type { WasmModule } from '../cpu/wasm-module.ts';
import type { Engine } from '../engine.ts';
import type { DeviceArray } from '../gpu/device-array.ts';
import type { KernelSource } from '../gpu/runtime.ts';
import type { GpuSession } from '../gpu/session.ts';
import { Column } from './column.ts';

/**
 * The rows of a column that invocation `at` may touch: any (`table`), row `at`, run `at` of `runLength`
 * rows, or any for which `onPage` holds. All but a table may be larger than a binding.
 */
export type Reach = 'table' | 'row' | 'run' | 'page';

/** A WGSL file of steps, as the build gives it. */
export interface StepSource {
  readonly wgsl: string;
  /** Its CPU twin, which the build writes from the same text. */
  readonly wasm?: WasmModule;
  readonly columns: Readonly<Record<string, Reach>>;
  readonly settings: readonly string[];
  /** The columns and settings that each step uses. */
  readonly steps: Readonly<Record<string, readonly string[]>>;
}

/** Columns and settings by their names in the WGSL. A step ignores those that it does not use. */
export type StepValues = Readonly<Record<string, Column | number | boolean | undefined>>;

/** Calls a function of the WGSL for each `at` below `count`. `cost` is the words that one call touches. */
export type Step = (engine: Engine, count: number, values: StepValues, cost?: number) => Promise<void>;

interface Job {
  readonly source: StepSource;
  readonly kernel: KernelSource;
  /** The twin's export. */
  readonly run: string;
  readonly count: number;
  readonly cost: number;
  readonly columns: readonly (readonly [name: string, column: Column])[];
  readonly settings: Readonly<Record<string, number>>;
}

const USUAL_COST = 8;
/** About a quarter of a millisecond on one thread. */
const SLICE_COST = 2 ** 18;

function runOnCpu(cpu: CpuSession, job: Job, addresses: readonly number[]): Promise<void> {
  const { source, run, count, cost, columns, settings } = job;
  if (!source.wasm) throw new Error(`${job.kernel.label} has no CPU twin.`);
  const addressOf = Object.fromEntries(columns.map(([name], at) => [name, addresses[at]]));
  const words = Object.keys(source.columns).map((name) => addressOf[name] ?? 0);
  return cpu.spread({
    wasm: source.wasm,
    setUp: () => [['configure', ...words, ...source.settings.map((name) => settings[name] ?? 0)]],
    run,
    count,
    step: Math.ceil(SLICE_COST / cost),
    fraction: () => 0,
  });
}

/** For a table that no binding holds: the twin works on copies. */
async function runBesideDevice(gpu: GpuSession, job: Job): Promise<void> {
  const columns = job.columns.map(([, column]) => column);
  if (!job.source.wasm)
    throw gpu.bindingTooLarge(4 * Math.max(...columns.map(({ room, width }) => room * width)));
  const copies = await gpu.readColumns(columns);
  const addresses = copies.map((copy, at) => gpu.cpu.upload(copy, columns[at].room * columns[at].width));
  await runOnCpu(gpu.cpu, job, addresses);
  for (const [at, column] of columns.entries())
    gpu.writeColumn(column, gpu.cpu.words(addresses[at], copies[at].length).slice());
}

async function runOnGpu(gpu: GpuSession, job: Job): Promise<void> {
  const { source, count, cost, columns, settings } = job;
  const rowsEach = (name: string): number => (source.columns[name] === 'run' ? settings.runLength : 1);
  let [span, pageRows, pagedRows] = [Infinity, Infinity, 1];
  for (const [name, column] of columns) {
    const [reach, partRows] = [source.columns[name], gpu.partRows(column)];
    if (reach === 'page') {
      pageRows = Math.min(pageRows, partRows);
      pagedRows = Math.max(pagedRows, column.count);
    } else if (partRows < Infinity) span = Math.min(span, reach === 'table' ? 0 : partRows / rowsEach(name));
  }
  if (span < 1) return runBesideDevice(gpu, job);

  const kernel = await gpu.kernel(job.kernel);
  const batch: Record<string, number> = {};
  for (const name of [...Object.keys(source.columns), ...source.settings]) batch[name] = settings[name] ?? 0;
  for (let pageFirst = 0; pageFirst < pagedRows; pageFirst += pageRows) {
    const pageEnd = Math.min(pageFirst + pageRows, pagedRows);
    await gpu.pace({ count, cost, span, done: () => 0 }, (first, end) => {
      const arrays: Record<string, DeviceArray> = {};
      for (const [name, column] of columns) {
        const part = gpu.partOf(column, source.columns[name] === 'page' ? pageFirst : first * rowsEach(name));
        arrays[name] = part.array;
        batch[name] = part.firstRow * column.width;
      }
      gpu.dispatch(kernel, { ...arrays, batch: { ...batch, first, end, pageFirst, pageEnd } }, end - first);
    });
  }
}

const TWINS = {
  gpu: runOnGpu,
  cpu: (cpu: CpuSession, job: Job) =>
    runOnCpu(
      cpu,
      job,
      job.columns.map(([, column]) => cpu.addressOf(column)),
    ),
};

function defineStep(source: StepSource, name: string, index: number): Step {
  const uses = source.steps[name];
  const entry = `fn run(i: u32) { if (i < batch.end - batch.first) { ${name}(batch.first + i); } }`;
  const kernel = { label: name, pieces: [stepPiece, source.wgsl, entry], uses: ['batch', ...uses] };
  return async (engine, count, values, cost = USUAL_COST) => {
    const columns: [string, Column][] = [];
    const settings: Record<string, number> = {};
    for (const used of uses) {
      const value = values[used];
      if (value === undefined || value instanceof Column !== used in source.columns)
        throw new Error(`${name} was given nothing that suits ${used}.`);
      if (value instanceof Column) columns.push([used, value]);
      else settings[used] = Number(value);
    }
    if (count > 0)
      await engine.run(TWINS, { source, kernel, run: `$${index}`, count, cost, columns, settings });
  };
}

/** The steps of a file that was imported with `?steps`, by their names. */
// @__NO_SIDE_EFFECTS__
export function defineSteps(source: StepSource): Readonly<Record<string, Step>> {
  return Object.fromEntries(
    Object.keys(source.steps).map((name, at) => [name, defineStep(source, name, at)]),
  );
}
