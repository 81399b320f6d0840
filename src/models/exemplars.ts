import type { Engine } from '../backend/engine.ts';
import { findNeighbors } from '../backend/passes/neighbors/neighbors.ts';
import type { Frame } from '../data/frame.ts';
import { type PointSet, pointSet } from '../data/point-set.ts';
import type { MemberPartition } from '../math/labels.ts';

/** A new point takes the label of its nearest exemplar: a fitted point, a centre or a knot. */
export interface ExemplarModel {
  readonly kind: 'exemplars';
  readonly frame: Frame;
  readonly clusterCount: number;
  /** In the frame, in row order. */
  readonly exemplars: Float32Array;
  readonly labels: Int32Array;
  /** A point that is farther than this from its nearest exemplar is noise. */
  readonly reach?: number;
}

export function exemplarModel(
  frame: Frame,
  exemplars: PointSet,
  labels: Int32Array,
  clusterCount: number,
  reach?: number,
): ExemplarModel {
  // Its own labels: the caller may change or transfer the result's.
  return { kind: 'exemplars', frame, clusterCount, exemplars: exemplars.data, labels: labels.slice(), reach };
}

function memberRows<Values extends Float32Array | Int32Array>(
  values: ArrayLike<number>,
  members: Uint8Array,
  Type: new (length: number) => Values,
): Values {
  const width = values.length / members.length;
  let count = 0;
  for (let row = 0; row < members.length; row++) count += members[row];
  const kept = new Type(count * width);
  // The next row overwrites one that is no member, which costs less than a branch that cannot be guessed.
  for (let row = 0, next = 0; next < count; next += members[row++]) {
    for (let column = 0; column < width; column++) kept[next * width + column] = values[row * width + column];
  }
  return kept;
}

/** The model whose exemplars are the members. */
export function memberModel(
  frame: Frame,
  { data }: PointSet,
  { labels, clusterCount, members }: MemberPartition,
  reach: number,
): ExemplarModel {
  const ownMembers = members.slice();
  const picked = <Values extends Float32Array | Int32Array>(
    values: Values,
    Type: new (length: number) => Values,
  ) => {
    let held: Values = values;
    let isPicked = false;
    return (): Values => {
      if (!isPicked) [held, isPicked] = [memberRows(held, ownMembers, Type), true];
      return held;
    };
  };
  // Picked out when first needed: at once, they would be a tenth of DBSCAN's peak memory, and of its time.
  const [exemplars, ownLabels] = [picked(data, Float32Array), picked(labels.slice(), Int32Array)];
  return {
    kind: 'exemplars',
    frame,
    clusterCount,
    get exemplars() {
      return exemplars();
    },
    get labels() {
      return ownLabels();
    },
    reach,
  };
}

/** The same set for every prediction, so that its tree is built once. */
const sets = new WeakMap<Float32Array, PointSet>();

export async function labelByExemplars(
  engine: Engine,
  model: ExemplarModel,
  points: PointSet,
): Promise<Int32Array> {
  const exemplars = sets.get(model.exemplars) ?? {
    ...pointSet(model.exemplars, points.dims, points.metric),
    mixture: points.mixture,
  };
  sets.set(model.exemplars, exemplars);
  if (exemplars.count === 0) return new Int32Array(points.count).fill(-1);
  const reach = Math.fround(model.reach ?? Infinity);
  const { indices, distances } = await findNeighbors(engine, exemplars, 1, points);
  return indices.map((nearest, row) => (distances[row] <= reach ? model.labels[nearest] : -1));
}
