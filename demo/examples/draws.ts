/** Seeded random numbers, so that a link to an example shows everyone the same points. */
export class Draws {
  private state: number;

  constructor(seed: number) {
    this.state = seed;
  }

  /** Uniform, and never at either end. */
  between(low = 0, high = 1): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let word = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
    return low + ((high - low) * (((word ^ (word >>> 16)) >>> 0) + 0.5)) / 2 ** 32;
  }

  normal(deviation = 1): number {
    return deviation * Math.sqrt(-2 * Math.log(this.between())) * Math.cos(this.angle());
  }

  angle(): number {
    return this.between(0, 2 * Math.PI);
  }
}

/** A part of a scene: its share of the points, and how to draw one. */
export type Part = readonly [weight: number, draw: () => number[]];

export function tabulate(count: number, dims: number, pointAt: (row: number) => number[]) {
  const data = new Float32Array(count * dims);
  for (let row = 0; row < count; row++) data.set(pointAt(row), row * dims);
  return { data, dims };
}

export function mix(count: number, dims: number, parts: readonly Part[]) {
  const total = parts.reduce((sum, [weight]) => sum + weight, 0);
  let [part, reached] = [0, parts[0][0]];
  return tabulate(count, dims, (row) => {
    while (reached * count < (row + 0.5) * total) reached += parts[++part][0];
    return parts[part][1]();
  });
}
