import type { Engine } from '../../backend/engine.ts';
import { lightestEdges } from '../../backend/passes/lightest-edges.ts';
import type { Neighbors } from '../../backend/passes/neighbors/lists.ts';
import { MAX_TREE_DIMS } from '../../backend/tree/layout.ts';
import type { PointSet } from '../../data/point-set.ts';
import { indicesWhere, sequence } from '../../math/order.ts';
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
  /** The root of each point's component when the round began, and those roots in order. */
  private readonly components: Int32Array;
  private roots: Uint32Array;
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
    this.roots = sequence(count);
    this.components = new Int32Array(this.roots);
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
    const { components } = this;
    const largest = this.findComponents();
    const { roots } = this;
    if (roots.length === 1) return false;
    this.offerKnownEdges();
    // The largest component would be the dearest to search, and the others will come to it.
    const queries = this.mayImprove(largest);
    const waits = new Uint8Array(components.length);
    waits[largest] = 1;
    for (let i = 0; i < queries.length; i++) waits[components[queries[i]]] = 1;
    let settled = 0;
    for (let i = 0; i < roots.length; i++) settled += 1 - waits[roots[i]];
    if (settled < SETTLED_SHARE * roots.length) {
      const scouted = queries.length >= WORTH_SCOUTING;
      if (scouted) await this.search(engine, this.chooseScouts(queries));
      await this.search(engine, scouted ? this.mayImprove(largest) : queries);
      for (const root of roots) waits[root] = Number(root === largest);
    }
    this.linkAllBut(waits);
    return true;
  }

  /** Brings `components` and `roots` up to date, and gives the largest component. */
  private findComponents(): number {
    const { components, sets, roots } = this;
    let rootCount = 0;
    for (let i = 0; i < roots.length; i++) {
      const root = roots[i];
      components[root] = sets.find(root);
      if (components[root] === root) roots[rootCount++] = root;
    }
    this.roots = roots.subarray(0, rootCount);
    const sizes = new Uint32Array(components.length);
    let largest = 0;
    for (let point = 0; point < components.length; point++) {
      const root = components[components[point]];
      components[point] = root;
      if (++sizes[root] > sizes[largest]) largest = root;
    }
    return largest;
  }

  /** The points that may have a lighter edge than their component knows of. */
  private mayImprove(leftOut: number): Uint32Array {
    const { components, floors } = this;
    const { weights } = this.best;
    const points = new Uint32Array(components.length);
    let count = 0;
    for (let point = 0; point < components.length; point++) {
      const component = components[point];
      points[count] = point;
      count += Number(component !== leftOut) & Number(floors[point] < weights[component]);
    }
    return points.subarray(0, count);
  }

  private linkAllBut(waits: Uint8Array): void {
    const { roots, best } = this;
    for (let i = 0; i < roots.length; i++) {
      const root = roots[i];
      if (!waits[root]) this.link(best.from[root], best.to[root], best.weights[root]);
    }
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
    const weights = this.best.weights.fill(Infinity);
    for (let point = 0; point < components.length; point++) {
      if (floors[point] >= weights[components[point]]) continue;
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
    const isScout = (component: number): boolean =>
      best.weights[component] === Infinity && seen[component]++ % SCOUT_STRIDE === 0;
    return indicesWhere(queries.length, (i) => isScout(components[queries[i]])).map((i) => queries[i]);
  }

  private async search(engine: Engine, queries: Uint32Array): Promise<void> {
    if (queries.length === 0) return;
    const { points, components, cores, floors, best } = this;
    const limits = new Float32Array(points.count).fill(Infinity);
    // Dense tiles meet every point anyway.
    if (points.dims <= MAX_TREE_DIMS) {
      for (let i = 0; i < queries.length; i++)
        limits[queries[i]] = LOOK_AHEAD * best.weights[components[queries[i]]];
    }
    const found = await lightestEdges(engine, points, { components, coreDistances: cores, limits, queries });
    for (let i = 0; i < queries.length; i++) {
      const point = queries[i];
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
