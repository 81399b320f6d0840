// The matrix M = U^(−1/2) (D − W) U^(−1/2) of a graph with weights W, degrees D and node masses U.

import type { Engine } from '../../backend/engine.ts';
import { connectedComponents, degrees, edgesOf, type Graph } from '../../math/graph.ts';
import type { Partition } from '../../math/labels.ts';
import { range } from '../../math/statistics.ts';
import type { Block } from './vector-block.ts';

export interface ScaledLaplacian {
  readonly graph: Graph;
  readonly masses: Float64Array;
  readonly parts: Partition;
  /** √mass, scaled to length 1 within each part. On one part, and zero elsewhere, it is a null vector. */
  readonly nullEntries: Float64Array;
  /** No eigenvalue is larger. */
  readonly bound: number;
}

const NODES_BETWEEN_TICKS = 1024;

export function scaledLaplacian(graph: Graph, givenMasses?: Float64Array): ScaledLaplacian {
  const degree = degrees(graph);
  // A node with no edge is a part of its own, whatever its mass.
  const masses = (givenMasses ?? degree).map((mass) => mass || 1);
  const parts = connectedComponents(graph.count, edgesOf(graph));
  const totals = new Float64Array(parts.clusterCount);
  for (let node = 0; node < graph.count; node++) totals[parts.labels[node]] += masses[node];
  const nullEntries = masses.map((mass, node) => Math.sqrt(mass / totals[parts.labels[node]]));
  // Gershgorin's bound.
  const bound = 2 * range(degree.map((total, node) => total / masses[node]))[1];
  return { graph, masses, parts, nullEntries, bound };
}

/** M in full, with its null vectors moved to the top of the spectrum. */
export function denseWithoutNulls({
  graph,
  masses,
  parts,
  nullEntries,
  bound,
}: ScaledLaplacian): Float64Array {
  const { count } = graph;
  const matrix = new Float64Array(count * count).map((_, at) => {
    const [row, column] = [Math.floor(at / count), at % count];
    return parts.labels[row] === parts.labels[column]
      ? 2 * bound * nullEntries[row] * nullEntries[column]
      : 0;
  });
  edgesOf(graph)((from, to, weight) => {
    matrix[from * count + from] += weight / masses[from];
    matrix[from * count + to] -= weight / Math.sqrt(masses[from]) / Math.sqrt(masses[to]);
  });
  return matrix;
}

/** Takes the null vectors out of each vector of the block, in place. */
export function removeNulls({ parts, nullEntries }: ScaledLaplacian, { width, entries }: Block): void {
  const shares = new Float64Array(parts.clusterCount * width);
  for (let node = 0; node < nullEntries.length; node++) {
    const part = parts.labels[node] * width;
    for (let j = 0; j < width; j++) shares[part + j] += nullEntries[node] * entries[node * width + j];
  }
  for (let node = 0; node < nullEntries.length; node++) {
    const part = parts.labels[node] * width;
    for (let j = 0; j < width; j++) entries[node * width + j] -= nullEntries[node] * shares[part + j];
  }
}

/** M × block, in f64: the small eigenvalues are far below the rounding of f32. */
export async function applyLaplacian(
  engine: Engine,
  { graph, masses }: ScaledLaplacian,
  { width, entries }: Block,
): Promise<Block> {
  const { count, starts, targets, weights } = graph;
  const scales = masses.map((mass) => 1 / Math.sqrt(mass));
  const product = new Float64Array(entries.length);
  const applyTo = (node: number): void => {
    const own = node * width;
    let degree = 0;
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
      const other = targets[edge] * width;
      const factor = weights[edge] * scales[node] * scales[targets[edge]];
      for (let j = 0; j < width; j++) product[own + j] -= factor * entries[other + j];
      degree += weights[edge] / masses[node];
    }
    for (let j = 0; j < width; j++) product[own + j] += degree * entries[own + j];
  };
  for (let node = 0; node < count; node++) {
    applyTo(node);
    if (node % NODES_BETWEEN_TICKS === 0) await engine.tick(0);
  }
  return { width, entries: product };
}
