// The lowest eigenvectors of a graph's Laplacian, by Chebyshev-filtered subspace iteration (Zhou, Saad,
// Tiago and Chelikowsky, 2006). The filter runs in f32 on the backend; the Ritz step is in f64.

import type { Engine } from '../../backend/engine.ts';
import {
  type Filter,
  type Laplacian,
  laplacianFilter,
  PANEL,
  packLaplacian,
} from '../../backend/passes/laplacian-filter.ts';
import type { Graph } from '../../math/graph.ts';
import { symmetricEigen } from '../../math/linear-algebra.ts';
import { transpose } from '../../math/matrix.ts';
import { Random } from '../../math/random.ts';
import { range } from '../../math/statistics.ts';
import {
  applyLaplacian,
  denseWithoutNulls,
  removeNulls,
  type ScaledLaplacian,
  scaledLaplacian,
} from './laplacian.ts';
import { type Block, combine, innerProducts } from './vector-block.ts';

export interface Spectrum {
  /** Lowest first. */
  readonly values: Float64Array;
  /** A row for each node and a column for each value. The columns are orthonormal. */
  readonly vectors: Float64Array;
}

interface Ritz {
  readonly values: Float64Array;
  readonly block: Block;
}

/** Filters that a solve usually takes: the `passCount` of its stage. */
export const USUAL_FILTERS = 6;
const MOST_FILTERS = 40;
const MOST_DENSE_NODES = 128;
/** How much a filter may favour one vector over another. More would drown the weaker in f32's rounding. */
const MOST_GAIN = 1e4;
/** The damped range starts no lower than this share of the bound, which takes a degree of 16,000. */
const LOWEST_START = 1e-7;
/** Nor does its start fall faster: in a crowd of values near zero, a cheap filter does as well. */
const STEEPEST_FALL = 100;
/** The damped range starts at least this far above the last wanted value, even if that one repeats. */
const LEAST_SPACING = 1.2;
/** The error allowed in an eigenvalue, as a share of the block's last. */
const TOLERANCE = 1e-5;
/** What f32 vectors can tell of an eigenvalue, as a share of the largest. */
const RESOLUTION = 1e-11;
/** A block whose Gram matrix has a wider spectrum than this is made orthonormal first. */
const MOST_CONDITION = 1e10;

/** Spare vectors widen the gap on which convergence depends, and catch repeated eigenvalues. */
function blockWidth(wanted: number): number {
  return PANEL * Math.ceil((wanted + Math.max(6, wanted / 4)) / PANEL);
}

/** The most nodes for which `count` eigenvectors take tolerable memory and time. */
export function mostEigenNodes(count: number): number {
  const width = blockWidth(count);
  return Math.min(2 ** 23 / width, 2 ** 31 / width ** 2);
}

function ascendingEigen(matrix: Float64Array, size: number): Ritz {
  const { values, vectors } = symmetricEigen(
    matrix.map((entry) => -entry),
    size,
  );
  return { values: values.map((value) => -value), block: { width: size, entries: transpose(vectors, size) } };
}

/** The best approximations to eigenvectors that the block spans. */
async function rayleighRitz(engine: Engine, laplacian: ScaledLaplacian, given: Block): Promise<Ritz> {
  const { width } = given;
  let block = given;
  let whitening: Block;
  for (let attempt = 0; ; attempt++) {
    removeNulls(laplacian, block);
    const gram = ascendingEigen(await innerProducts(engine, block, block), width);
    const floor = gram.values[width - 1] / MOST_CONDITION;
    const lengths = gram.values.map((value) => Math.sqrt(Math.max(value, floor)));
    whitening = { width, entries: gram.block.entries.map((entry, at) => entry / lengths[at % width]) };
    if (gram.values[0] >= floor || attempt === 3) break;
    block = await combine(engine, block, whitening.entries);
  }
  const entries = await innerProducts(engine, block, await applyLaplacian(engine, laplacian, block));
  const halfway = await combine(engine, { width, entries }, whitening.entries);
  const small = ascendingEigen(await innerProducts(engine, whitening, halfway), width);
  const rotation = await combine(engine, whitening, small.block.entries);
  return { values: small.values, block: await combine(engine, block, rotation.entries) };
}

/** How much a filter favours an eigenvalue over those that it damps, at each step, as a logarithm. */
function growthAt(value: number, { low, high }: Omit<Filter, 'degree'>): number {
  return Math.acosh(1 + (2 * Math.max(0, low - value)) / (high - low));
}

/** `values` are shares of the bound. */
function chooseFilter(values: Float64Array, wanted: number, before?: Filter): Filter {
  const lowest = Math.max(LOWEST_START, (before?.low ?? 0) / STEEPEST_FALL);
  const low = Math.max(values[values.length - 1], LEAST_SPACING * values[wanted - 1], lowest);
  const high = Math.max(1, 2 * low);
  return { degree: Math.floor(Math.acosh(MOST_GAIN) / growthAt(0, { low, high })), low, high };
}

/** The pass works on U^(−1/2) × the vectors, where the null vectors are constant and differences are exact. */
async function applyFilter(
  engine: Engine,
  packed: Laplacian,
  roots: Float64Array,
  { width, entries }: Block,
  filter: Filter,
): Promise<void> {
  const { count } = packed;
  const panels = new Float32Array(entries.length);
  const starts = Uint32Array.from({ length: width }, (_, j) => (j - (j % PANEL)) * count + (j % PANEL));
  for (let node = 0; node < count; node++) {
    for (let j = 0; j < width; j++)
      panels[starts[j] + node * PANEL] = entries[node * width + j] / roots[node];
  }
  await laplacianFilter(engine, packed, panels, filter);
  for (let node = 0; node < count; node++) {
    for (let j = 0; j < width; j++)
      entries[node * width + j] = panels[starts[j] + node * PANEL] * roots[node];
  }
}

async function iterate(
  engine: Engine,
  laplacian: ScaledLaplacian,
  wanted: number,
  seed: number,
): Promise<Ritz> {
  const { graph, masses, bound } = laplacian;
  const packed = packLaplacian(
    graph,
    masses.map((mass) => mass * bound),
  );
  const [, heaviest] = range(masses);
  // The floor keeps the lightest nodes' entries within f32.
  const roots = masses.map((mass) => Math.max(Math.sqrt(mass / heaviest), 2 ** -100));
  const random = new Random(seed);
  const width = blockWidth(wanted);
  let block: Block = {
    width,
    entries: new Float64Array(graph.count * width).map(() => random.uniform() - 0.5),
  };
  removeNulls(laplacian, block);
  // Random vectors have their Ritz values in the middle of the spectrum: no need to compute those.
  let values: Float64Array = new Float64Array(width).fill(0.25);
  let filter = chooseFilter(values, wanted);
  for (let round = 1; ; round++) {
    await applyFilter(engine, packed, roots, block, filter);
    const ritz = await rayleighRitz(engine, laplacian, block);
    const [before, used] = [values, filter];
    values = ritz.values.map((value) => value / bound);
    block = ritz.block;
    filter = chooseFilter(values, wanted, used);
    const last = values[width - 1];
    // A value's fall was its error before the filter, which has since shrunk at least by the filter's gain.
    const isSettled = (value: number, j: number): boolean => {
      const gain = last > used.low / 2 ? Math.cosh(used.degree * growthAt(value, used)) : 1;
      return Math.min(value, Math.abs(before[j] - value) / gain) <= TOLERANCE * last + RESOLUTION;
    };
    if (round > 1 && values.subarray(0, wanted).every(isSettled)) return ritz;
    if (round === MOST_FILTERS) {
      engine.warn('The eigenvectors of the graph did not fully converge. Raise "neighbors".');
      return ritz;
    }
  }
}

/**
 * The `count` lowest eigenpairs of U^(−1/2) (D − W) U^(−1/2), for an `undirectedGraph` of at least that many
 * nodes. The masses U are the degrees D by default. Each part of the graph has an exact null vector, and
 * those come first; with more parts than `count`, the later parts get rows of zeros.
 */
export async function laplacianEigenvectors(
  engine: Engine,
  graph: Graph,
  count: number,
  { masses, seed = 0 }: { masses?: Float64Array; seed?: number } = {},
): Promise<Spectrum> {
  const laplacian = scaledLaplacian(graph, masses);
  const { labels, clusterCount: nullCount } = laplacian.parts;
  const values = new Float64Array(count);
  const vectors = new Float64Array(graph.count * count);
  labels.forEach((part, node) => {
    if (part < count) vectors[node * count + part] = laplacian.nullEntries[node];
  });
  const wanted = count - nullCount;
  if (wanted <= 0) return { values, vectors };

  const isSmall = graph.count - nullCount <= Math.max(MOST_DENSE_NODES, 2 * blockWidth(wanted));
  const solved = isSmall
    ? ascendingEigen(denseWithoutNulls(laplacian), graph.count)
    : await iterate(engine, laplacian, wanted, seed);
  const { width, entries } = solved.block;
  for (let j = 0; j < wanted; j++) values[nullCount + j] = Math.max(0, solved.values[j]);
  for (let node = 0; node < graph.count; node++) {
    for (let j = 0; j < wanted; j++) vectors[node * count + nullCount + j] = entries[node * width + j];
  }
  return { values, vectors };
}
