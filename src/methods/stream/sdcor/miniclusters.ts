import type { Engine } from '../../../backend/engine.ts';
import { joinRows } from '../../../data/pieces.ts';
import { type PointSet, pointSet, selectRows } from '../../../data/point-set.ts';
import { clusterMembers } from '../../../math/labels.ts';
import { indicesWhere } from '../../../math/order.ts';
import type { Random } from '../../../math/random.ts';
import { nearestEllipsoids } from '../../../models/ellipsoids.ts';
import { fitKMeans } from '../../../stages/k-means/fit.ts';
import { clustersOfAtLeast, type Density, denseClusters } from './density.ts';
import {
  ellipsoidsOf,
  type Scatter,
  type Shape,
  type ShapeRule,
  scattersAbout,
  shapeOf,
  shapesOf,
} from './shape.ts';

export interface GrowthRule extends ShapeRule {
  /** For the points that no minicluster has taken. */
  readonly density: Density;
  readonly memberDeviations: number;
  readonly maxParts: number;
  readonly random: Random;
}

/** The model as it grows. It starts with the clusters of the sample, which own all that come later. */
export class Miniclusters {
  readonly shapes: Shape[];
  readonly owners: number[];
  /** The points that no minicluster has taken, in pieces. */
  private retained: PointSet[] = [];
  /** What has been taken since the shapes were last refreshed, added to what they held. */
  private readonly grown = new Map<number, Scatter>();
  /** For each owner, its log volume in the sample: no new minicluster of its may be wider. */
  private readonly limits: number[];
  private readonly engine: Engine;
  private readonly rule: GrowthRule;

  constructor(engine: Engine, founders: Shape[], rule: GrowthRule) {
    this.engine = engine;
    this.rule = rule;
    this.shapes = [...founders];
    this.owners = founders.map((_, index) => index);
    this.limits = founders.map(({ logVolume }) => logVolume);
  }

  get retainedCount(): number {
    return this.retained.reduce((total, { count }) => total + count, 0);
  }

  /** Each point joins the nearest active minicluster, or is retained. The shapes stand still meanwhile. */
  async offer(points: PointSet, active = this.shapes.map((_, index) => index)): Promise<void> {
    const { engine, rule, grown } = this;
    const shapes = active.map((index) => this.shapes[index]);
    const ellipsoids = ellipsoidsOf(shapes);
    const { nearest, scores } = await nearestEllipsoids(engine, ellipsoids, points);
    const bounds = shapes.map(({ usedAxes }) => rule.memberDeviations * Math.sqrt(usedAxes));
    const labels = nearest.map((shape, row) => (scores[row] <= bounds[shape] ? shape : -1));
    const rejected = indicesWhere(points.count, (row) => labels[row] < 0);
    if (rejected.length > 0) this.retained.push(selectRows(points, rejected));
    if (rejected.length === points.count) return;
    (await scattersAbout(engine, points, labels, ellipsoids.centers)).forEach((taken, at) => {
      if (taken.count === 0) return;
      const { center, count, products } = grown.get(active[at]) ?? shapes[at];
      const summed = products.map((product, entry) => product + taken.products[entry]);
      grown.set(active[at], { center, count: count + taken.count, products: summed });
    });
  }

  /** Ends a chunk: the retained points get another chance, and dense groups of them become miniclusters. */
  async settle(): Promise<void> {
    await this.sweep(this.refresh());
    await this.sweep(await this.found());
  }

  /** Gives the miniclusters that have changed. */
  private refresh(): number[] {
    const changed = [...this.grown.keys()].sort((a, b) => a - b);
    for (const [index, scatter] of this.grown) this.shapes[index] = shapeOf(scatter, this.rule);
    this.grown.clear();
    return changed;
  }

  private async sweep(first: number[]): Promise<void> {
    for (let active = first; active.length > 0 && this.retainedCount > 0; active = this.refresh())
      await this.offer(joinRows(this.retained.splice(0)), active);
  }

  /** Gives the new miniclusters. */
  private async found(): Promise<number[]> {
    if (this.retainedCount === 0) return [];
    const { engine, rule, limits } = this;
    const points = joinRows(this.retained);
    const groups = clustersOfAtLeast(points.dims + 1, await denseClusters(engine, points, rule.density));
    if (groups.clusterCount === 0) return [];
    const shapes = await shapesOf(engine, points, groups, rule);
    const means = pointSet(ellipsoidsOf(shapes).centers, points.dims);
    const { nearest: owners } = await nearestEllipsoids(
      engine,
      ellipsoidsOf(this.shapes.slice(0, limits.length)),
      means,
    );
    const added: number[] = [];
    const isTaken = new Uint8Array(points.count);
    for (const [group, members] of clusterMembers(groups).entries()) {
      const [shape, owner] = [shapes[group], owners[group]];
      if (shape.singular) continue;
      const parts =
        shape.logVolume <= limits[owner]
          ? [shape]
          : await this.split(selectRows(points, members), limits[owner]);
      for (const part of parts) {
        added.push(this.shapes.push(part) - 1);
        this.owners.push(owner);
      }
      if (parts.length > 0) for (const row of members) isTaken[row] = 1;
    }
    this.retained = [
      selectRows(
        points,
        indicesWhere(points.count, (row) => !isTaken[row]),
      ),
    ];
    return added;
  }

  /** The fewest parts that are all solid, narrow enough and of one piece; none if there are no such. */
  private async split(points: PointSet, limit: number): Promise<Shape[]> {
    const { engine, rule } = this;
    const most = Math.min(rule.maxParts, Math.floor(points.count / (points.dims + 1)));
    for (let k = 2; k <= most; k++) {
      const parts = await fitKMeans(engine, points, { k, random: rule.random });
      const shapes = await shapesOf(engine, points, parts, rule);
      let sound = shapes.every(({ singular, logVolume }) => !singular && logVolume <= limit);
      for (const members of clusterMembers(parts))
        sound &&= (await denseClusters(engine, selectRows(points, members), rule.density)).clusterCount <= 1;
      if (sound) return shapes;
    }
    return [];
  }
}
