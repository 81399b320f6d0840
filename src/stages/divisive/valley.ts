import type { Group } from '../../backend/passes/probe-groups/problem.ts';
import { choice, integer, number } from '../../define/options.ts';
import type { Cut } from './leaf.ts';
import { extentAlong, histogramAlong, type Search } from './survey.ts';

export const valleyOptions = {
  bandwidthScale: number({
    default: 1,
    min: 1e-6,
    max: 1e6,
    help: 'Multiplies the width of the density kernel; less finds more clusters',
  }),
  bins: integer({
    default: 1024,
    min: 3,
    max: 2 ** 16,
    help: 'Nodes of the grid that the density is taken on',
  }),
  stop: choice(['minima', 'likelihood'], {
    default: 'minima',
    help: 'What shows that a leaf should be split: a valley in its density, or a better fit by two Gaussians',
  }),
};

/** Chance valleys in the tails grow in number with the points, and so must the size that rules them out. */
export function defaultClusterSize(pointCount: number): number {
  return Math.max(5, Math.floor(pointCount / 1000));
}

export interface ValleySettings {
  readonly bandwidthScale: number;
  readonly bins: number;
  readonly minClusterSize: number;
}

export interface Valley extends Cut {
  /** Of the projections at the cut, in the leaf's coordinates. */
  readonly density: number;
}

/** The kernel ends this many bandwidths from its middle. */
const KERNEL_REACH = 8;
/** A sum of Gaussians is so smooth that this many samples a bandwidth give all of it to about 1e-6. */
const SAMPLES_A_BANDWIDTH = 6;
/** The gap between two nodes of this many points is a valley if its density is below this share of theirs. */
const PILE = 5;
const PILE_DIP = 0.9;
const STENCIL = [-2, -1, 0, 1, 2, 3];

/** Kernel sums on a grid of masses, with a bandwidth in nodes. */
class GridDensity {
  private readonly nodes: Int32Array;
  private readonly masses: Float64Array;
  private readonly kernel: Float64Array;
  private readonly stride: number;
  private readonly samples: Float64Array;
  private occupied = 0;

  constructor(masses: Float64Array, bandwidth: number) {
    const size = masses.length;
    this.nodes = new Int32Array(size);
    this.masses = new Float64Array(size);
    for (let node = 0; node < size; node++) {
      if (masses[node] === 0) continue;
      this.nodes[this.occupied] = node;
      this.masses[this.occupied++] = masses[node];
    }
    this.stride = Math.max(1, Math.floor(Math.min(bandwidth, size) / SAMPLES_A_BANDWIDTH));
    this.kernel = new Float64Array(Math.min(Math.floor(KERNEL_REACH * bandwidth) + 2, 2 * size + 4));
    for (let gap = 0; gap < this.kernel.length; gap++)
      this.kernel[gap] = Math.exp(-0.5 * (gap / bandwidth) ** 2);
    this.samples = new Float64Array(Math.floor(size / this.stride) + STENCIL.length).fill(-1);
  }

  exact(node: number): number {
    const { nodes, masses, kernel, occupied } = this;
    let first = 0;
    for (let end = occupied; first < end; ) {
      const middle = (first + end) >> 1;
      if (nodes[middle] <= node - kernel.length) first = middle + 1;
      else end = middle;
    }
    let total = 0;
    for (let i = first; i < occupied && nodes[i] < node + kernel.length; i++)
      total += masses[i] * kernel[Math.abs(nodes[i] - node)];
    return total;
  }

  /** By Lagrange's polynomial through six samples. Not for the gaps, where the sum all but vanishes. */
  interpolated(node: number): number {
    const { stride, samples } = this;
    if (stride === 1) return this.exact(node);
    const left = Math.floor(node / stride);
    for (let i = 0; i < STENCIL.length; i++) {
      if (samples[left + i] < 0) samples[left + i] = this.exact((left + STENCIL[i]) * stride);
    }
    const x = node / stride - left;
    const inner = x * (x - 1);
    const middle = (x + 1) * (x - 2);
    const outer = (x + 2) * (x - 3);
    return (
      (inner * middle * ((x + 2) * samples[left + 5] - (x - 3) * samples[left])) / 120 +
      (inner * outer * ((x - 2) * samples[left + 1] - (x + 1) * samples[left + 4])) / 24 +
      (middle * outer * (x * samples[left + 3] - (x - 1) * samples[left + 2])) / 12
    );
  }
}

/** From bins of half a node's spacing: each node's share of the values beside it, and the count nearest to it. */
function onNodes(halves: Float64Array, bins: number): { masses: Float64Array; counts: Uint32Array } {
  const masses = new Float64Array(bins);
  const counts = new Uint32Array(bins);
  for (let half = 0; half < 2 * (bins - 1); half++) {
    const count = halves[2 * half];
    if (count === 0) continue;
    const toRight = (halves[2 * half + 1] + (half & 1) * count) / 2;
    masses[half >> 1] += count - toRight;
    masses[(half >> 1) + 1] += toRight;
    counts[(half + 1) >> 1] += count;
  }
  return { masses, counts };
}

/** The ends of each stretch with a dip. Only occupied nodes are compared: the empty ones dip by chance in the tails. */
function dips(density: GridDensity, counts: Uint32Array): [number, number][] {
  const nodes: number[] = [];
  for (let node = 0; node < counts.length; node++) if (counts[node] > 0) nodes.push(node);
  const sums = nodes.map((node) => density.interpolated(node));
  const found: [number, number][] = [];
  for (let i = 1; i < nodes.length; i++) {
    const [left, right] = [nodes[i - 1], nodes[i]];
    if (sums[i] < sums[i - 1] && sums[i] <= sums[i + 1]) found.push([left, nodes[i + 1]]);
    // Clusters that each fit one node have no flanks to show the dip between them.
    const piles = right - left > 1 && Math.min(counts[left], counts[right]) >= PILE;
    if (piles && density.exact((left + right) >> 1) < Math.min(sums[i - 1], sums[i]) * PILE_DIP)
      found.push([left, right]);
  }
  return found;
}

/** The lowest valley in the density of the projections that leaves enough points on both sides. */
export function* lowestValley(
  group: Group,
  direction: Float64Array,
  { bandwidthScale, bins, minClusterSize }: ValleySettings,
): Search<Valley | undefined> {
  const { count } = group;
  if (count < Math.max(3, 2 * minClusterSize)) return undefined;
  const { low, high, squares } = yield* extentAlong(group, direction);
  if (high - low <= 1e-6) return undefined;
  const { masses, counts } = onNodes(
    yield* histogramAlong(group, direction, [low, high], 2 * (bins - 1)),
    bins,
  );
  const spacing = (high - low) / (bins - 1);
  const bandwidth = bandwidthScale * Math.sqrt(squares / (count - 1)) * (4 / (3 * count)) ** 0.2;
  const density = new GridDensity(masses, bandwidth / spacing);
  let best = { node: -1, sum: Infinity };
  for (const [left, right] of dips(density, counts)) {
    let lowest = { node: -1, sum: Infinity };
    for (let node = left + 1; node < right; node++) {
      const sum = density.exact(node);
      if (sum < lowest.sum) lowest = { node, sum };
    }
    const below = counts.subarray(0, lowest.node + 1).reduce((total, more) => total + more, 0);
    if (Math.min(below, count - below) >= minClusterSize && lowest.sum < best.sum) best = lowest;
  }
  if (best.node < 0) return undefined;
  const at = low + (best.node + 0.5) * spacing;
  return { direction, at, density: best.sum / (count * bandwidth * Math.sqrt(2 * Math.PI)) };
}
