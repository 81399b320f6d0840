// FlowRank (Mukherjee, Bae and Zhang, 2025): a point's density as a share of that of the peaks above it.

import type { Engine } from '../../../backend/engine.ts';
import type { Neighbors } from '../../../backend/passes/neighbors/lists.ts';
import { descendingOrder } from '../../../math/order.ts';

export interface FlowRank {
  /** From 0 to 1, which is that of a local peak. */
  readonly score: Float64Array;
  /** Rows by falling score, then by falling density. */
  readonly order: Uint32Array;
}

/** What is left on each point when all start with 1, and at each step share it among `width` neighbours. */
export async function walkDensity(
  engine: Engine,
  { count, indices }: Neighbors,
  pointCount: number,
  { width, steps }: { width: number; steps: number },
): Promise<Float64Array> {
  let mass = new Float64Array(pointCount).fill(1);
  let next = new Float64Array(pointCount);
  for (let step = 0; step < steps && width > 0; step++) {
    await engine.tick(step / steps);
    next.fill(0);
    for (let row = 0; row < pointCount; row++) {
      const share = mass[row] / width;
      for (let entry = row * count, end = entry + width; entry < end; entry++) next[indices[entry]] += share;
    }
    [mass, next] = [next, mass];
  }
  return mass;
}

/** Divides each density by the expected one at the end of a random ascent among `width` neighbours. */
export function flowRank({ count, indices }: Neighbors, density: Float64Array, width: number): FlowRank {
  const byDensity = descendingOrder(density);
  const summit = new Float64Array(density.length);
  for (const row of byDensity) {
    let total = 0;
    let ways = 0;
    for (let entry = row * count, end = entry + width; entry < end; entry++) {
      if (density[indices[entry]] <= density[row]) continue;
      total += summit[indices[entry]];
      ways++;
    }
    summit[row] = ways > 0 ? Math.max(total / ways, density[row]) : density[row];
  }
  const score = density.map((own, row) => (own > 0 ? own / summit[row] : 0));
  return { score, order: descendingOrder(score, byDensity) };
}
