import source from '../../../../shaders/neighbors/lists.wgsl?steps';
import { asWords } from '../../../math/float.ts';
import type { Column } from '../../columns/column.ts';
import { numbered } from '../../columns/move.ts';
import { defineSteps } from '../../columns/step.ts';
import type { Engine } from '../../engine.ts';
import type { KeyScale } from '../../keys.ts';

const { unpackLists } = defineSteps(source);

/** `count` references for each row, flat and nearest first. A place with none holds −1 and Infinity. */
export interface Neighbors {
  readonly count: number;
  readonly indices: Int32Array;
  readonly distances: Float32Array;
}

/** Full lists of neighbours on the backend. */
export interface NeighborPairs {
  readonly count: number;
  /** For each list, `count` pairs of a row and a key, nearest first. */
  readonly pairs: Column<Uint32Array>;
  /** The row that each list is of. */
  readonly owners: Column<Uint32Array>;
  readonly scale: KeyScale;
}

/** Lists from the host. Their keys are the distances themselves. */
export async function uploadLists(
  engine: Engine,
  { count, indices, distances }: Neighbors,
  rows: number,
): Promise<NeighborPairs> {
  const [pairs, keys] = [new Uint32Array(2 * indices.length), asWords(distances)];
  for (let entry = 0; entry < indices.length; entry++) {
    pairs[2 * entry] = indices[entry];
    pairs[2 * entry + 1] = keys[entry];
  }
  return {
    count,
    pairs: count > 0 ? engine.upload(pairs, 2 * count) : engine.reserve(Uint32Array, rows, 0),
    owners: await numbered(engine, rows),
    scale: { curve: 0, unitPower: 0 },
  };
}

/** The columns of `Neighbors`, in row order. */
export async function listsByRow(engine: Engine, { count: width, pairs, owners, scale }: NeighborPairs) {
  const lists = {
    indices: engine.reserve(Int32Array, owners.count, width),
    distances: engine.reserve(Float32Array, owners.count, width),
  };
  await unpackLists(engine, owners.count, { pairs, owners, width, ...lists, ...scale }, 8 * width + 1);
  return lists;
}
