import { sequence } from './order.ts';

/** Disjoint sets of 0 … count − 1. A set is named by its lowest member. */
export class UnionFind {
  private readonly links: Uint32Array;

  constructor(count: number) {
    this.links = sequence(count);
  }

  find(member: number): number {
    const { links } = this;
    let at = member;
    while (links[at] !== at) {
      links[at] = links[links[at]];
      at = links[at];
    }
    return at;
  }

  /** Joins the sets of two members, and says whether they were apart. */
  union(a: number, b: number): boolean {
    const first = this.find(a);
    const second = this.find(b);
    this.links[Math.max(first, second)] = Math.min(first, second);
    return first !== second;
  }

  /** The name of each member's set. */
  roots(): Int32Array {
    return new Int32Array(this.links.length).map((_, member) => this.find(member));
  }
}
