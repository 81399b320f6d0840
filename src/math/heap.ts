/** A binary heap that gives the item of least key first, and of equal keys the least item. */
export class MinHeap {
  private readonly keys: number[] = [];
  private readonly items: number[] = [];

  get size(): number {
    return this.items.length;
  }

  /** The key of the item that `pop` would give. */
  get leastKey(): number {
    return this.keys[0];
  }

  push(key: number, item: number): void {
    let hole = this.size;
    while (hole > 0 && !this.precedes((hole - 1) >> 1, key, item)) hole = this.move((hole - 1) >> 1, hole);
    this.keys[hole] = key;
    this.items[hole] = item;
  }

  pop(): number {
    const [least] = this.items;
    const last = this.size - 1;
    const [key, item] = [this.keys[last], this.items[last]];
    let hole = 0;
    for (let child = 1; child < last; child = 2 * hole + 1) {
      if (child + 1 < last && this.precedes(child + 1, this.keys[child], this.items[child])) child++;
      if (!this.precedes(child, key, item)) break;
      hole = this.move(child, hole);
    }
    this.move(last, hole);
    this.keys.pop();
    this.items.pop();
    return least;
  }

  private precedes(at: number, key: number, item: number): boolean {
    return this.keys[at] < key || (this.keys[at] === key && this.items[at] < item);
  }

  private move(from: number, to: number): number {
    this.keys[to] = this.keys[from];
    this.items[to] = this.items[from];
    return from;
  }
}
