import wgsl from '../../../shaders/best-swaps.wgsl?raw';
import wasm from '../../../wasm/best-swaps.ts?wasm';
import { type PointSet, selectRows } from '../../data/point-set.ts';
import { asFloats, LARGEST_FLOAT } from '../../math/float.ts';
import { clusterMembers, type Partition } from '../../math/labels.ts';
import { sum } from '../../math/statistics.ts';
import type { Engine } from '../engine.ts';
import { Keys } from '../keys.ts';
import { searchByRows } from '../search/by-rows.ts';
import { alignSegments, QUAD } from '../search/segments.ts';

/** Points around their medoids. */
export interface Service extends Partition {
  /** Each point's distance to its own medoid and to the next nearest, which may be Infinity. */
  readonly nearest: Float32Array;
  readonly second: Float32Array;
  readonly weights: ArrayLike<number>;
}

export interface Swaps {
  /** For each point: the cluster whose medoid it had best replace, and what that adds to the cost. */
  readonly replaces: Int32Array;
  readonly change: Float64Array;
}

const STATE_WORDS = 4;

/** Tries every point in place of every medoid, in one pass whatever their number, as FastPAM does. */
export async function bestSwaps(engine: Engine, points: PointSet, service: Service): Promise<Swaps> {
  const members = clusterMembers(service);
  const { rows, starts } = alignSegments(members, QUAD);
  const { unit } = new Keys(points);
  const totalWeight = sum(service.weights);
  const shares = new Float32Array(rows.length);
  const closes = new Uint32Array(rows.length);
  members.forEach((own, cluster) => {
    for (let i = 0; i < own.length; i++) shares[starts[cluster] + i] = service.weights[own[i]] / totalWeight;
    if (own.length > 0) closes[starts[cluster + 1] - 1] = cluster + 1;
  });
  const asTag = (distances: Float32Array): Float32Array =>
    Float32Array.from(rows, (row) => Math.min(distances[row] / unit, LARGEST_FLOAT));

  const swaps = { replaces: new Int32Array(points.count), change: new Float64Array(points.count) };
  await searchByRows(engine, {
    keep: { label: 'bestSwaps', wgsl, wasm, settings: { unused: 0 }, denseOnly: true },
    references: selectRows(points, rows),
    // As a set of their own, so that each meets itself and counts what it saves.
    queries: points,
    tags: [shares, asTag(service.nearest), asTag(service.second), closes],
    stateWords: STATE_WORDS,
    collect(states, askers) {
      const floats = asFloats(states);
      for (let i = 0, at = 0; i < askers.length; i++, at += STATE_WORDS) {
        swaps.change[askers[i]] = (floats[at + 2] - floats[at]) * unit * totalWeight;
        swaps.replaces[askers[i]] = states[at + 3];
      }
    },
  });
  return swaps;
}
