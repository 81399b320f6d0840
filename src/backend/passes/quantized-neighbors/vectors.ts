// The gap of two points is the squared distance of their quantised vectors (wasm/shared/quantize.ts).
//
// Pulling two points into a ball never parts them, and rounding parts them by at most 1 in each column.
// So their distance is at least √gap − √columns steps of the grid, whatever the ball. The kernel also takes
// off the quantiser's roundoff, and what an f32 key can lose to rounding and underflow.

import wasm from '../../../../wasm/quantized-neighbors.ts?wasm';
import { GEOMETRIES } from '../../../data/metric.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { Random } from '../../../math/random.ts';
import { quantile } from '../../../math/statistics.ts';
import type { CpuSession } from '../../cpu/session.ts';
import type { Engine } from '../../engine.ts';
import { Keys } from '../../keys.ts';
import { MAX_TREE_DIMS } from '../../tree/layout.ts';

/** Places in an order of points: each host is to meet each guest. */
export type Meeting = readonly [hostStart: number, hostEnd: number, guestStart: number, guestEnd: number];
/** The part of the pass's progress that a step takes. */
export type Stretch = readonly [from: number, to: number];

/** Below this radius squares come near to underflow, and above these columns rounding can overflow a gap. */
const LEAST_RADIUS = 2 ** -40;
const MOST_DIMS = 2 ** 17;
const SAMPLED_POINTS = 128;
/** Hosts that are packed together, to stay in the nearest cache while guests go by. */
export const MOST_HOSTS = 256;
const PRODUCTS_A_SLICE = 2 ** 28;
/** Values that a slice reads when it quantises or refines. */
const VALUES_A_SLICE = 2 ** 15;
/** With fewer references for each place in a list, measuring the lists costs what quantising saves. */
const LEAST_REFERENCES_A_PLACE = 64;
/** An insertion shifts the list. */
const LONGEST_LIST = 160;
/** Half of WebAssembly's memory. */
const MOST_WORDS = 2 ** 29;

/** The last listed point must be beyond the last neighbour by the bound's margin, which grows with the columns. */
export function widthFor(count: number, { dims }: PointSet): number {
  return count + 4 + (count >> 3) + Math.min(dims >> 6, 32);
}

/** Whether `QuantizedVectors` can shortlist `count` neighbours among these points. */
export function suitsQuantizing(engine: Engine, points: PointSet, count: number, others?: PointSet): boolean {
  const { dims, metric } = points;
  const width = widthFor(count, points);
  return (
    engine.backend === 'cpu' &&
    GEOMETRIES[metric].fold === 'squares' &&
    dims > MAX_TREE_DIMS &&
    dims <= MOST_DIMS &&
    width <= LONGEST_LIST &&
    points.count >= LEAST_REFERENCES_A_PLACE * width &&
    (points.count + (others?.count ?? 0)) * (1.5 * dims + 4 * width) <= MOST_WORDS
  );
}

/** A center and a radius that hold nearly all the points, and that a few far ones do not stretch. */
function ballAround(points: PointSet): [center: Float32Array, radius: number] {
  const { data, dims } = points;
  const starts = Array.from(new Random(0).sample(points.count, SAMPLED_POINTS), (row) => row * dims);
  const radii = new Float64Array(starts.length);
  const center = new Float32Array(dims).map((_, column) => {
    const values = starts.map((start) => data[start + column]);
    const median = quantile(values, 0.5);
    for (let at = 0; at < values.length; at++) radii[at] = Math.hypot(radii[at], values[at] - median);
    return median;
  });
  return [center, Math.min(1.25 * quantile(radii, 1), 4 * quantile(radii, 0.9)) || points.extent || 1];
}

/**
 * The points of one set, then those of another, in WebAssembly's memory. Each has a record: a list of
 * the `width` pairs of a point and a gap that are the least it has met, its vector's squared length, a
 * lock and its quantised vector.
 */
export class QuantizedVectors {
  /** The address of the points, which are divided by `unit`. */
  readonly values: number;
  readonly unit: number;
  /** At most what it was at first. After a change, points must be quantised anew. */
  width: number;
  /** Where the first record's list ends. */
  private readonly records: number;
  private readonly recordWords: number;
  private readonly cpu: CpuSession;
  private readonly dims: number;
  private readonly grid: { center: number; radius: number };
  private readonly scratch: number[];

  /** `spare` points at the end are the caller's to write. */
  constructor(cpu: CpuSession, width: number, points: PointSet, others?: PointSet, spare = 0) {
    const { dims } = points;
    const { unit } = new Keys(points, others);
    const count = points.count + (others?.count ?? 0) + spare;
    this.cpu = cpu;
    this.dims = dims;
    this.unit = unit;
    this.width = width;
    this.values = cpu.reserve(count * dims);
    const values = cpu.floats(this.values, count * dims);
    values.set(points.data);
    if (others) values.set(others.data, points.data.length);
    if (unit !== 1) for (let at = 0; at < values.length; at++) values[at] /= unit;
    const [center, radius] = ballAround(points);
    this.grid = {
      center: cpu.upload(center.map((value) => value / unit)),
      radius: Math.max(radius / unit, LEAST_RADIUS),
    };
    this.recordWords = 2 * (width + 1 + Math.ceil(dims / 4));
    this.records = cpu.allocate(count * this.recordWords) + 8 * width;
    this.scratch = Array.from({ length: cpu.threads }, () => cpu.reserve(MOST_HOSTS * (dims / 2 + 3)));
  }

  /** Gives these points their quantised vectors and empty lists. */
  quantize(points: Uint32Array, stretch: Stretch): Promise<void> {
    return this.cpu.scoped(() =>
      this.run('quantize', { order: this.cpu.upload(points), area: 0, option: 0 }, points.length, stretch),
    );
  }

  /** Hosts list their guests, and if `mutual` guests list their hosts. No point lists itself. */
  meet(order: Uint32Array, meetings: Meeting[], mutual: boolean, stretch: Stretch): Promise<void> {
    const { cpu } = this;
    const guests = 4 * Math.ceil(PRODUCTS_A_SLICE / MOST_HOSTS / this.dims / 4);
    const parts: number[] = [];
    for (const [hostStart, hostEnd, guestStart, guestEnd] of meetings) {
      for (let guest = guestStart; guest < guestEnd; guest += guests) {
        for (let host = hostStart; host < hostEnd; host += MOST_HOSTS)
          parts.push(
            host,
            Math.min(host + MOST_HOSTS, hostEnd) - 1,
            guest,
            Math.min(guest + guests, guestEnd) - 1,
          );
      }
    }
    return cpu.scoped(() => {
      const work = { order: cpu.upload(order), area: cpu.upload(new Uint32Array(parts)), option: -mutual };
      return this.run('meet', work, parts.length / 4, stretch, 1);
    });
  }

  /** The point at one rank of each point's list. An empty place holds NONE. */
  listed(points: Uint32Array, rank: number): Uint32Array {
    const { records, recordWords } = this;
    // The scratch areas come after the records.
    const words = this.cpu.words(0, this.scratch[0] / 4);
    const first = records / 4 - 2 * (this.width - rank);
    const found = new Uint32Array(points.length);
    for (let place = 0; place < points.length; place++)
      found[place] = words[first + points[place] * recordWords];
    return found;
  }

  /**
   * The nearest `count` in each point's list, as pairs of a row and its true key, until the next
   * allocation. `unsure` are the points that something left off their list may be nearer to.
   */
  refine(points: Uint32Array, count: number, stretch: Stretch) {
    const { cpu } = this;
    return cpu.scoped(async () => {
      const [order, pairs] = [cpu.upload(points), cpu.reserve(2 * count * points.length)];
      await this.run('refine', { order, area: pairs, option: count }, points.length, stretch);
      const left = cpu.words(order, points.length);
      return {
        pairs: cpu.words(pairs, 2 * count * points.length),
        unsure: points.filter((point, place) => left[place] === point),
      };
    });
  }

  private run(
    run: string,
    work: { order: number; area: number; option: number },
    count: number,
    [from, to]: Stretch,
    step = Math.ceil(VALUES_A_SLICE / this.dims),
  ) {
    const { cpu, values, dims, grid, records, recordWords, width } = this;
    const job = cpu.record(wasm, 'Shortlists', {
      values,
      dims,
      ...grid,
      records,
      recordWords,
      width,
      ...work,
    });
    return cpu.spread({
      wasm,
      setUp: (thread) => [['configure', job, this.scratch[thread]]],
      run,
      count,
      step,
      fraction: (done) => from + ((to - from) * done) / count,
    });
  }
}
