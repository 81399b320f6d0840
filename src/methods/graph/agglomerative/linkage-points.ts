import type { Engine } from '../../../backend/engine.ts';
import { allDistances } from '../../../backend/passes/all-distances.ts';
import { cheapestMerges } from '../../../backend/passes/cheapest-merges.ts';
import { firstCopies } from '../../../data/copies.ts';
import { type PointSet, pointSet, selectRows } from '../../../data/point-set.ts';
import { MERGE_WIDTH, mergesOfEdges } from '../../../hierarchy/tree.ts';
import { ascendingOrder, indicesWhere, sequence } from '../../../math/order.ts';
import { UnionFind } from '../../../math/union-find.ts';
import { condensedIndex, linkMatrix, type MatrixLinkage } from '../../../stages/trees/linkage-matrix.ts';
import { Centroids, linkCentroids } from '../../../stages/trees/linkage-ward.ts';

const TILE_POINTS = 2048;
/** So few clusters are left to the chain. */
const FEW_CLUSTERS = 128;
/** So is the rest, once a round merges less than this share of the clusters. */
const LEAST_YIELD = 1 / 50;
const USUAL_ROUNDS = 8;

async function condensedDistances(
  engine: Engine,
  points: PointSet,
  tiles: PointSet[],
): Promise<Float32Array> {
  const { count } = points;
  const matrix = new Float32Array((count * (count - 1)) / 2);
  for (const [down, rows] of tiles.entries()) {
    for (let across = down; across < tiles.length; across++) {
      const width = tiles[across].count;
      const distances = await allDistances(engine, rows, tiles[across]);
      for (let i = 0; i < rows.count; i++) {
        const skipped = across === down ? i + 1 : 0;
        const start = condensedIndex(count, down * TILE_POINTS + i, across * TILE_POINTS + skipped);
        matrix.set(distances.subarray(i * width + skipped, (i + 1) * width), start);
      }
    }
  }
  return matrix;
}

/** A tree's merges under a linkage that needs every distance. It holds 2n² bytes. */
export async function linkByMatrix(
  engine: Engine,
  points: PointSet,
  linkage: MatrixLinkage,
): Promise<Float64Array> {
  const rows = sequence(points.count);
  const tiles = Array.from({ length: Math.ceil(points.count / TILE_POINTS) }, (_, tile) =>
    selectRows(points, rows.subarray(tile * TILE_POINTS, (tile + 1) * TILE_POINTS)),
  );
  const passCount = (tiles.length * (tiles.length + 1)) / 2;
  const matrix = await engine.stage(
    'distances',
    0.4,
    () => condensedDistances(engine, points, tiles),
    passCount,
  );
  return engine.stage('merges', 0.6, () => linkMatrix(engine, points.count, matrix, linkage));
}

/** Ward's merges, in the order in which they are found. A cluster is named by its lowest point. */
class WardForest {
  readonly edges: { from: Int32Array; to: Int32Array; distances: Float64Array };
  private edgeCount = 0;
  private readonly centroids: Centroids;
  private readonly sets: UnionFind;
  private readonly heightOf: Float64Array;

  constructor({ count, dims, data }: PointSet) {
    const length = count - 1;
    this.edges = {
      from: new Int32Array(length),
      to: new Int32Array(length),
      distances: new Float64Array(length),
    };
    this.centroids = new Centroids(data, dims);
    this.sets = new UnionFind(count);
    this.heightOf = new Float64Array(count);
  }

  merge(first: number, second: number): void {
    const { edges, centroids, sets, heightOf } = this;
    const kept = Math.min(sets.find(first), sets.find(second));
    const absorbed = Math.max(sets.find(first), sets.find(second));
    // Rounding must not sort a merge before those that it rests on.
    heightOf[kept] = Math.max(centroids.height(kept, absorbed), heightOf[kept], heightOf[absorbed]);
    edges.from[this.edgeCount] = kept;
    edges.to[this.edgeCount] = absorbed;
    edges.distances[this.edgeCount++] = heightOf[kept];
    centroids.merge(kept, absorbed);
    sets.union(kept, absorbed);
  }

  /**
   * Merges clusters that are each other's cheapest, and gives those that remain. No merge brings a third
   * cluster nearer, so a list of partners stays good for as long as one is within its first ceiling.
   */
  async round(engine: Engine, clusters: Uint32Array): Promise<Uint32Array> {
    const { centroids, sets } = this;
    const { means, weights } = this.gather(clusters);
    const { count, indices } = await cheapestMerges(
      engine,
      pointSet(new Float32Array(means), centroids.dims),
      weights,
    );
    const ceilings = new Float64Array(this.heightOf.length);
    const places = new Uint32Array(this.heightOf.length);
    const cheapest = new Float64Array(clusters.length).fill(Infinity);
    clusters.forEach((cluster, place) => {
      places[cluster] = place;
      for (let at = place * count; at < (place + 1) * count; at++) {
        indices[at] = clusters[indices[at]];
        const height = centroids.height(cluster, indices[at]);
        ceilings[cluster] = Math.max(ceilings[cluster], height);
        cheapest[place] = Math.min(cheapest[place], height);
      }
    });
    const merged = new Uint8Array(ceilings.length);
    const floorOf = (cluster: number): number => {
      let floor = ceilings[cluster];
      for (let at = places[cluster] * count, end = at + count; at < end; at++)
        floor = Math.min(floor, centroids.height(cluster, sets.find(indices[at])));
      return floor;
    };
    for (const place of ascendingOrder(cheapest)) {
      const cluster = clusters[place];
      if (merged[cluster]) continue;
      const floor = floorOf(cluster);
      for (let at = place * count; at < (place + 1) * count; at++) {
        const partner = indices[at];
        if (merged[partner] || centroids.height(cluster, partner) > floor || floorOf(partner) < floor)
          continue;
        this.merge(cluster, partner);
        merged[cluster] = merged[partner] = 1;
        break;
      }
    }
    return clusters.filter((cluster) => sets.find(cluster) === cluster);
  }

  async finish(engine: Engine, clusters: Uint32Array): Promise<void> {
    const { means, weights } = this.gather(clusters);
    const merges = await linkCentroids(engine, means, this.centroids.dims, weights);
    const members = Array.from(clusters);
    for (let at = 0; at < merges.length; at += MERGE_WIDTH) {
      this.merge(members[merges[at]], members[merges[at + 1]]);
      members.push(members[merges[at]]);
    }
  }

  private gather(clusters: Uint32Array): { means: Float64Array; weights: Float64Array } {
    const { dims, means, weights } = this.centroids;
    return {
      means: new Float64Array(clusters.length * dims).map(
        (_, at) => means[clusters[Math.floor(at / dims)] * dims + (at % dims)],
      ),
      weights: new Float64Array(clusters.length).map((_, place) => weights[clusters[place]]),
    };
  }
}

/** Ward's merges of Euclidean points, in linear memory: many at a time by a pass, and the last by the chain. */
export async function linkByWard(engine: Engine, points: PointSet): Promise<Float64Array> {
  const forest = new WardForest(points);
  const firsts = firstCopies(points);
  firsts.forEach((first, point) => {
    if (first !== point) forest.merge(first, point);
  });
  let clusters = indicesWhere(points.count, (point) => firsts[point] === point);
  const playRounds = async (): Promise<void> => {
    for (
      let before = Infinity;
      clusters.length > FEW_CLUSTERS && clusters.length < (1 - LEAST_YIELD) * before;
    ) {
      before = clusters.length;
      clusters = await forest.round(engine, clusters);
    }
  };
  await engine.stage('rounds', 0.9, playRounds, USUAL_ROUNDS);
  await engine.stage('merges', 0.1, () => forest.finish(engine, clusters));
  return mergesOfEdges(forest.edges, ascendingOrder(forest.edges.distances));
}
