import { Column, columnsIn, ROWS_IN_ROOM, type Words, type WordType } from './columns/column.ts';
import type { CpuSession } from './cpu/session.ts';
import type { GpuSession } from './gpu/session.ts';
import type { Tuning } from './tuning.ts';

export type BackendName = 'gpu' | 'cpu';

/** One kind of heavy work, written for each backend. */
export interface Twins<Inputs extends unknown[], Output> {
  gpu(gpu: GpuSession, ...inputs: Inputs): Promise<Output> | Output;
  cpu(cpu: CpuSession, ...inputs: Inputs): Promise<Output> | Output;
}

/** What the scopes of one call have in common. */
interface Shared {
  readonly warnings: string[];
  lastPass: Promise<unknown>;
  /** The least recently used first. */
  readonly remembered: { key: readonly unknown[]; scope: Engine; value: unknown }[];
}

/** How many structures, such as the index of a set of points, stay on the backend for later passes. */
const MOST_REMEMBERED = 4;
const CPU_PARALLELISM = 64;

/**
 * What a method holds while it runs: the means to call passes, name its stages and warn. It is also a
 * scope: the columns that it makes last until it is closed.
 */
export class Engine {
  private readonly cpu: CpuSession;
  private readonly gpu: GpuSession | undefined;
  private readonly shared: Shared;
  private readonly isOutermost: boolean;
  private readonly held = new Set<Column>();

  constructor(cpu: CpuSession, gpu?: GpuSession, outer?: Engine) {
    this.cpu = cpu;
    this.gpu = gpu;
    this.isOutermost = !outer;
    this.shared = outer?.shared ?? { warnings: [], lastPass: Promise.resolve(), remembered: [] };
  }

  get backend(): BackendName {
    return this.gpu ? 'gpu' : 'cpu';
  }

  get tuning(): Tuning {
    return this.cpu.tuning;
  }

  /** About how many invocations keep the backend busy. */
  get parallelism(): number {
    return this.gpu?.shape.parallelism ?? CPU_PARALLELISM;
  }

  /** Whether a step may reach anywhere in a column of so many words, and still run on the backend. */
  fitsTable(words: number): boolean {
    return 4 * words <= (this.gpu?.maxColumnBytes ?? Infinity);
  }

  /** The longest list that a pass should cut for one binding. As a column, it is then one buffer. */
  get bindingWords(): number {
    return ROWS_IN_ROOM * Math.floor((this.gpu?.maxBindingBytes ?? Infinity) / 4 / ROWS_IN_ROOM);
  }

  get warnings(): string[] {
    return this.shared.warnings;
  }

  /**
   * Names a step for progress reports and timings. `share` is its part of the enclosing stage, or of
   * the call, and `passCount` roughly how many passes it makes.
   */
  stage<T>(name: string, share: number, work: () => Promise<T> | T, passCount = 1): Promise<T> {
    return this.cpu.progress.stage(name, share, work, passCount);
  }

  /** For long loops on the host: reports how much of the stage is done, and stops if aborted. */
  tick(done: number): Promise<void> {
    return this.cpu.progress.tick(done);
  }

  warn(message: string): void {
    if (!this.warnings.includes(message)) this.warnings.push(message);
  }

  /** A column of zeros. */
  zeros<T extends Words>(Type: WordType<T>, count: number, width = 1): Column<T> {
    return this.hold(new Column(Type, count, width, 'zeros'));
  }

  /** A column that holds anything, for one that is written before it is read. */
  reserve<T extends Words>(Type: WordType<T>, count: number, width = 1): Column<T> {
    return this.hold(new Column(Type, count, width, 'anything'));
  }

  /** A column of these values, which must not change while it lasts. */
  upload<T extends Words>(values: T, width = 1): Column<T> {
    return this.hold(new Column(values.constructor as WordType<T>, values.length / width, width, values));
  }

  /** Gives `work` a scope of its own. Of the columns made there, only those in its output outlast it. */
  async tidy<T>(work: (engine: Engine) => Promise<T>): Promise<T> {
    const scope = new Engine(this.cpu, this.gpu, this);
    try {
      return this.hold(await work(scope));
    } finally {
      scope.close();
    }
  }

  /** What `make` gave for the same `key` earlier in the call, if that is still on the backend. */
  async remember<T>(key: readonly unknown[], make: (engine: Engine) => Promise<T>): Promise<T> {
    const { remembered } = this.shared;
    const at = remembered.findIndex((entry) => entry.key.every((part, i) => part === key[i]));
    if (at < 0) {
      const scope = new Engine(this.cpu, this.gpu, this);
      remembered.push({ key, scope, value: scope.hold(await this.tidy(make)) });
      if (remembered.length > MOST_REMEMBERED) remembered.shift()?.scope.close();
    } else remembered.push(...remembered.splice(at, 1));
    return this.hold(remembered[remembered.length - 1].value as T);
  }

  close(): void {
    for (const column of this.held) column.release();
    this.held.clear();
    if (this.isOutermost) for (const { scope } of this.shared.remembered.splice(0)) scope.close();
  }

  /** Runs the backend's twin. With a `name`, it takes a pass's share of the progress. Passes take turns. */
  run<Input, Output>(twins: Twins<[Input], Output>, input: Input, name?: string): Promise<Output> {
    const { cpu, gpu, shared } = this;
    const work = (): Promise<Output> =>
      cpu.scoped(async () => {
        if (!gpu) return twins.cpu(cpu, input);
        const output = await twins.gpu(gpu, input);
        gpu.endPass();
        return output;
      });
    shared.lastPass = shared.lastPass.then(() => (name ? cpu.progress.pass(name, work) : work()));
    return shared.lastPass as Promise<Output>;
  }

  private hold<T>(value: T): T {
    for (const column of columnsIn(value)) {
      if (!this.held.has(column)) column.hold();
      this.held.add(column);
    }
    return value;
  }
}

/** Makes twins a function of the engine. A pass that no method imports is left out of the bundle. */
// @__NO_SIDE_EFFECTS__
export function definePass<Inputs extends unknown[], Output>(
  name: string | undefined,
  { gpu, cpu }: Twins<Inputs, Output>,
): (engine: Engine, ...inputs: Inputs) => Promise<Output> {
  const twins: Twins<[Inputs], Output> = {
    gpu: (session, inputs) => gpu(session, ...inputs),
    cpu: (session, inputs) => cpu(session, ...inputs),
  };
  return (engine, ...inputs) => engine.run(twins, inputs, name);
}

/** Twins of which the GPU's also takes columns: those that `place` has made, or found from an earlier pass. */
interface PlacedTwins<Inputs extends unknown[], Placed, Output> {
  readonly place: NoInfer<(engine: Engine, ...inputs: Inputs) => Promise<Placed>>;
  gpu(gpu: GpuSession, placed: Placed, ...inputs: Inputs): Promise<Output>;
  cpu(cpu: CpuSession, ...inputs: Inputs): Promise<Output>;
}

/** As `definePass`, for inputs on the host that the device should hold from pass to pass. */
// @__NO_SIDE_EFFECTS__
export function definePlacedPass<Inputs extends unknown[], Placed, Output>(
  name: string,
  { place, gpu, cpu }: PlacedTwins<Inputs, Placed, Output>,
): (engine: Engine, ...inputs: Inputs) => Promise<Output> {
  const pass = definePass<[Placed | undefined, Inputs], Output>(name, {
    gpu: (session, placed, inputs) => gpu(session, placed as Placed, ...inputs),
    cpu: (session, _, inputs) => cpu(session, ...inputs),
  });
  return (engine, ...inputs) =>
    engine.backend === 'cpu'
      ? pass(engine, undefined, inputs)
      : engine.tidy(async (scope) => pass(scope, await place(scope, ...inputs), inputs));
}

/** The function with a scope of its own at each call: see `Engine.tidy`. */
// @__NO_SIDE_EFFECTS__
export function tidied<Inputs extends unknown[], Output>(
  work: (engine: Engine, ...inputs: Inputs) => Promise<Output>,
): (engine: Engine, ...inputs: Inputs) => Promise<Output> {
  return (outer, ...inputs) => outer.tidy((engine) => work(engine, ...inputs));
}
