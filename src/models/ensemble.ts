import type { Engine } from '../backend/engine.ts';
import { ensembleNearest } from '../backend/passes/ensemble-nearest.ts';
import { project } from '../backend/passes/linear/project.ts';
import { findNeighbors } from '../backend/passes/neighbors/neighbors.ts';
import type { Frame } from '../data/frame.ts';
import { sliceRows } from '../data/pieces.ts';
import { type PointSet, pointSet } from '../data/point-set.ts';

/** Several projections side by side. Without `axes` there is one view, which is the points themselves. */
export interface Views {
  readonly views: number;
  readonly axes?: Float32Array;
  readonly center?: Float64Array;
}

/** A new point is projected several times, and takes the label of the sampled point that is nearest in all. */
export interface EnsembleModel extends Views {
  readonly kind: 'ensemble';
  readonly frame: Frame;
  readonly clusterCount: number;
  /** The sampled points in all views, in row order. */
  readonly references: Float32Array;
  readonly labels: Int32Array;
  /** As `ensembleNearest` takes them. Without them, the views vote. */
  readonly inverseSums?: Float64Array;
}

/** Projected values that are held at one time. */
const BATCH_VALUES = 2 ** 22;

export async function inViews(engine: Engine, points: PointSet, { axes, center }: Views): Promise<PointSet> {
  return axes ? pointSet(await project(engine, points, axes, center), axes.length / points.dims) : points;
}

export function oneView(points: PointSet, view: number, views: number): PointSet {
  const dims = points.dims / views;
  const data = new Float32Array(points.count * dims);
  for (let row = 0; row < points.count; row++) {
    const from = (row * views + view) * dims;
    for (let column = 0; column < dims; column++) data[row * dims + column] = points.data[from + column];
  }
  return { ...points, data, dims };
}

/** The commonest label among each point's nearest references, one a view; the lowest on a tie. */
async function vote(engine: Engine, model: EnsembleModel, references: PointSet, points: PointSet) {
  const { views, labels, clusterCount } = model;
  const ballots: Int32Array[] = [];
  for (let view = 0; view < views; view++) {
    const { indices } = await findNeighbors(
      engine,
      oneView(references, view, views),
      1,
      oneView(points, view, views),
    );
    ballots.push(indices.map((nearest) => labels[nearest]));
  }
  const tally = new Uint32Array(clusterCount);
  return ballots[0].map((first, row) => {
    let winner = first;
    for (const { [row]: label } of ballots) {
      const lead = ++tally[label] - tally[winner];
      if (lead > 0 || (lead === 0 && label < winner)) winner = label;
    }
    for (const { [row]: label } of ballots) tally[label] = 0;
    return winner;
  });
}

export async function labelByEnsemble(
  engine: Engine,
  model: EnsembleModel,
  points: PointSet,
): Promise<Int32Array> {
  const { views, inverseSums } = model;
  const references = pointSet(model.references, model.references.length / model.labels.length);
  const labelBatch = async (batch: PointSet): Promise<Int32Array> => {
    const projected = await inViews(engine, batch, model);
    if (!inverseSums) return vote(engine, model, references, projected);
    const nearest = await ensembleNearest(engine, projected, { references, views, inverseSums });
    return nearest.map((reference) => model.labels[reference]);
  };
  const labels = new Int32Array(points.count);
  const size = Math.ceil(BATCH_VALUES / references.dims);
  const passCount = Number(model.axes !== undefined) + (inverseSums ? 1 : views);
  for (let first = 0; first < points.count; first += size) {
    const batch = sliceRows(points, first, first + size);
    labels.set(
      await engine.stage('batch', batch.count / points.count, () => labelBatch(batch), passCount),
      first,
    );
  }
  return labels;
}
