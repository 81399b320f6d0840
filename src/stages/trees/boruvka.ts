import type { Engine } from '../../backend/engine.ts';
import { MAX_TREE_DIMS } from '../../backend/layout.ts';
import { lightestEdges } from '../../backend/passes/lightest-edges.ts';
import type { Neighbors } from '../../backend/passes/neighbors.ts';
import type { PointSet } from '../../data/point-set.ts';
import { indicesWhere } from '../../math/order.ts';
import { UnionFind } from '../../math/union-find.ts';

/** A round makes no pass while this share of the components know their lightest edge without one. */
const SETTLED_SHARE = 0.25;
/** In a component that knows of no edge yet, one point in so many looks first, to set a limit for the rest. */
const SCOUT_STRIDE = 64;
/** Below this many queries, scouts save less than their pass costs. */
const WORTH_SCOUTING = 4096;
/** Looking beyond the limit proves higher floors, which spare a point the next rounds. */
const LOOK_AHEAD = 2;

/**
 * Borůvka's rounds: components join along their lightest edges until one is left. Where edges tie,
 * any will do, since those that would close a cycle weigh the same as the rest of it, and are dropped.
 */
export class Boruvka {
  readonly sets: UnionFind;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly distances: Float32Array;
  edgeCount = 0;

  private readonly points: PointSet;
  private readonly cores: Float32Array;
  private readonly neighbors: Neighbors | undefined;
  /** For each point, a weight that none of its edges to other components is below. */
  private readonly floors: Float32Array;
  /** For each point, the other end of an edge that weighs just its floor, or −1. */
  private readonly partners: Int32Array;
  /** 1 for a point whose neighbours are all in its component. */
  private readonly enclosed: Uint8Array;
  private readonly components: Int32Array;
  /** The lightest edge that is known to leave each component. */
  private readonly best: { from: Int32Array; to: Int32Array; weights: Float32Array };

  constructor(points: PointSet, cores: Float32Array, neighbors?: Neighbors) {
    const { count } = points;
    this.points = points;
    this.cores = cores;
    this.neighbors = neighbors;
    this.sets = new UnionFind(count);
    this.from = new Int32Array(count);
    this.to = new Int32Array(count);
    this.distances = new Float32Array(count);
    this.floors = cores.slice();
    this.partners = new Int32Array(count).fill(-1);
    this.enclosed = new Uint8Array(count);
    this.components = new Int32Array(count);
    this.best = { from: new Int32Array(count), to: new Int32Array(count), weights: new Float32Array(count) };
  }

  /** Adds an edge, unless its ends are joined already. */
  link(a: number, b: number, weight: number): void {
    if (!this.sets.union(a, b)) return;
    this.from[this.edgeCount] = Math.min(a, b);
    this.to[this.edgeCount] = Math.max(a, b);
    this.distances[this.edgeCount++] = weight;
  }

  /** Leaves out of all searches a point that can add nothing to its component's. */
  retire(point: number): void {
    this.floors[point] = Infinity;
    this.enclosed[point] = 1;
  }

  /** Plays one round, and says whether there were components to join. */
  async round(engine: Engine): Promise<boolean> {
    const { components, floors, best } = this;
    const { roots, largest } = this.findComponents();
    if (roots.length === 1) return false;
    this.offerKnownEdges();
    // The largest component would be the dearest to search, and the others will come to it.
    const mayImprove = (point: number): boolean =>
      components[point] !== largest && floors[point] < best.weights[components[point]];
    const queries = indicesWhere(components.length, mayImprove);
    const unsettled = new Uint8Array(components.length);
    for (const point of queries) unsettled[components[point]] = 1;
    let joining = roots.filter((root) => root !== largest && !unsettled[root]);
    if (joining.length < SETTLED_SHARE * roots.length) {
      if (queries.length >= WORTH_SCOUTING) await this.search(engine, this.chooseScouts(queries));
      await this.search(engine, queries.filter(mayImprove));
      joining = roots.filter((root) => root !== largest);
    }
    for (const root of joining) this.link(best.from[root], best.to[root], best.weights[root]);
    return true;
  }

  private findComponents(): { roots: Uint32Array; largest: number } {
    const { components, sets } = this;
    const sizes = new Uint32Array(components.length);
    let largest = 0;
    for (let point = 0; point < components.length; point++) {
      const root = sets.find(point);
      components[point] = root;
      if (++sizes[root] > sizes[largest]) largest = root;
    }
    return { roots: indicesWhere(sizes.length, (point) => sizes[point] > 0), largest };
  }

  private offer(point: number, other: number, weight: number): void {
    const { best } = this;
    const component = this.components[point];
    if (weight >= best.weights[component]) return;
    best.weights[component] = weight;
    best.from[component] = point;
    best.to[component] = other;
  }

  private offerKnownEdges(): void {
    const { components, partners, floors, enclosed, neighbors } = this;
    this.best.weights.fill(Infinity);
    for (let point = 0; point < components.length; point++) {
      const partner = partners[point];
      if (partner >= 0 && components[partner] !== components[point]) {
        this.offer(point, partner, floors[point]);
        continue;
      }
      partners[point] = -1;
      if (neighbors && !enclosed[point]) this.offerNeighbor(point, neighbors);
    }
  }

  private offerNeighbor(point: number, { count, indices, distances }: Neighbors): void {
    const { components, cores, floors } = this;
    const end = (point + 1) * count;
    let lightest = Infinity;
    let partner = -1;
    for (let at = point * count; at < end; at++) {
      const floor = Math.max(distances[at], cores[point]);
      if (floor >= lightest) break;
      const other = indices[at];
      if (components[other] === components[point] || cores[other] >= lightest) continue;
      lightest = Math.max(floor, cores[other]);
      partner = other;
    }
    // No point outside the list is nearer than its last.
    floors[point] = Math.max(floors[point], Math.min(lightest, distances[end - 1]));
    if (partner < 0) this.enclosed[point] = 1;
    else this.offer(point, partner, lightest);
    if (lightest === floors[point]) this.partners[point] = partner;
  }

  private chooseScouts(queries: Uint32Array): Uint32Array {
    const { components, best } = this;
    const seen = new Uint32Array(components.length);
    return queries.filter(
      (point) =>
        best.weights[components[point]] === Infinity && seen[components[point]]++ % SCOUT_STRIDE === 0,
    );
  }

  private async search(engine: Engine, queries: Uint32Array): Promise<void> {
    if (queries.length === 0) return;
    const { points, components, cores, floors, best } = this;
    const limits = new Float32Array(points.count).fill(Infinity);
    // Dense tiles meet every point anyway.
    if (points.dims <= MAX_TREE_DIMS) {
      for (const point of queries) limits[point] = LOOK_AHEAD * best.weights[components[point]];
    }
    const found = await lightestEdges(engine, points, { components, coreDistances: cores, limits, queries });
    for (const point of queries) {
      const partner = found.indices[point];
      this.partners[point] = partner;
      if (partner < 0) {
        floors[point] = limits[point];
        continue;
      }
      floors[point] = Math.max(found.distances[point], cores[point], cores[partner]);
      this.offer(point, partner, floors[point]);
    }
  }
}
