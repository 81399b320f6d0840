// Seeded problems with known clusters, for judging methods on data that nobody tuned them to.

import { Random } from '../../src/math/random.ts';

export interface Problem {
  readonly name: string;
  readonly rows: number[][];
  /** Rows labelled 'noise' are left out of the score. */
  readonly truth: string[];
}

/** A cluster: its share of the points, and how to draw one. */
interface Part {
  readonly share: number;
  readonly noise?: boolean;
  draw(): number[];
}
type Family = (random: Random, count: number) => Part[];

const TURN = 2 * Math.PI;
const between = (random: Random, low: number, high: number): number => low + (high - low) * random.uniform();
const list = <T>(length: number, make: (index: number) => T): T[] =>
  Array.from({ length }, (_, index) => make(index));
const jitter = (random: Random, point: number[], spread: number): number[] =>
  point.map((value) => value + spread * random.normal());
/** From two clusters to `most`, with `each` points for every one. */
const howMany = (random: Random, count: number, each: number, most: number): number =>
  2 + random.below(Math.max(1, Math.min(most, count / each) - 1));

function rotate([x, y]: number[], angle: number): number[] {
  return [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)];
}

/** Centres of balls with these radii that do not meet, in a cube that grows until they fit. */
function scatter(random: Random, radii: number[], dims: number): number[][] {
  const centers: number[][] = [];
  for (let side = radii[0]; centers.length < radii.length; side *= 1.002) {
    const place = list(dims, () => side * random.uniform());
    const gapTo = (center: number[]): number => Math.hypot(...center.map((value, i) => value - place[i]));
    if (centers.every((center, i) => gapTo(center) >= radii[i] + radii[centers.length])) centers.push(place);
  }
  return centers;
}

/** Round Gaussians, `apart` standard deviations from their midpoints. Sizes and spreads vary by `ratio`. */
function gaussians(apart: number, ratio: number): Family {
  return (random, count) => {
    const dims = [2, 2, 3, 6][random.below(4)];
    const spreads = list(howMany(random, count, 40 * ratio, 16), () => ratio ** random.uniform());
    const centers = scatter(
      random,
      spreads.map((spread) => apart * spread),
      dims,
    );
    return centers.map((center, i) => ({
      share: ratio ** (1.5 * random.uniform()),
      draw: () => jitter(random, center, spreads[i]),
    }));
  };
}

/** Discs, bars, rings, arcs and ellipses, each within the unit circle. */
function shape(random: Random): () => number[] {
  const width = between(random, 0.08, 0.35);
  const arc = (span: number) => () => rotate([1 - width * random.uniform(), 0], span * random.uniform());
  return [
    () => rotate([Math.sqrt(random.uniform()), 0], TURN * random.uniform()),
    () => [between(random, -0.95, 0.95), between(random, -width, width)],
    arc(TURN),
    arc(0.6 * TURN),
    () => [0.4 * random.normal(), 0.4 * width * random.normal()],
  ][random.below(5)];
}

const FAMILIES: Record<string, Family> = {
  blobs: gaussians(3, 1),
  overlap: gaussians(2, 1.2),
  unequal: gaussians(3, 4),
  shapes(random, count) {
    const radii = list(howMany(random, count, 200, 9), () => between(random, 1, 2.5));
    return scatter(
      random,
      radii.map((radius) => 1.05 * radius),
      2,
    ).map((center, i) => {
      const [draw, angle] = [shape(random), TURN * random.uniform()];
      return {
        share: between(random, 1, 3),
        draw: () => rotate(draw(), angle).map((value, axis) => center[axis] + radii[i] * value),
      };
    });
  },
  nested(random, count) {
    const [spread, core, growth] = [between(random, 0.03, 0.12), random.below(2), random.below(2)];
    return list(howMany(random, count, 250, 4), (ring) => ({
      share: 1 + growth * ring,
      draw: () =>
        core && ring === 0
          ? jitter(random, [0, 0], 0.35)
          : jitter(random, rotate([1 + ring, 0], TURN * random.uniform()), spread),
    }));
  },
  spirals(random, count) {
    const arms = howMany(random, count, 200, 4);
    const [turns, spread] = [between(random, 0.6, 1.3), between(random, 0.03, 0.11) / arms];
    const along = (arm: number, t: number): number[] => rotate([0.4 + t, 0], TURN * (t + arm / arms));
    return list(arms, (arm) => ({
      share: 1,
      draw: () => jitter(random, along(arm, turns * random.uniform()), spread),
    }));
  },
  stripes(random, count) {
    const [length, wave, spread] = [
      between(random, 3, 12),
      between(random, 0, 0.8),
      between(random, 0.04, 0.16),
    ];
    const along = (stripe: number, t: number): number[] => [t, stripe + wave * Math.sin(t)];
    return list(howMany(random, count, 200, 5), (stripe) => ({
      share: between(random, 1, 2),
      draw: () => jitter(random, along(stripe, length * random.uniform()), spread),
    }));
  },
  tiles(random, count) {
    const tiles = howMany(random, count, 150, 6);
    const gap = between(random, 2.5, 5) * Math.sqrt(tiles / count);
    return list(tiles, (tile) => ({
      share: between(random, 1, 4),
      draw: () => [tile >> 1, tile & 1].map((place) => place * (1 + gap) + random.uniform()),
    }));
  },
  bridges(random, count) {
    const centers = scatter(
      random,
      list(howMany(random, count, 100, 6), () => 4),
      2,
    );
    const bridge = (): number[] => {
      const [from, t] = [random.below(centers.length - 1), random.uniform()];
      return jitter(
        random,
        centers[from].map((value, i) => value + t * (centers[from + 1][i] - value)),
        0.1,
      );
    };
    const blobs = centers.map((center) => ({ share: 1, draw: () => jitter(random, center, 1) }));
    return [...blobs, { share: 0.06 * centers.length, noise: true, draw: bridge }];
  },
  /** Curved sheets in 32 columns, as images and embeddings lie. */
  sheets(random, count) {
    const apart = between(random, 0.25, 0.5);
    return list(howMany(random, count, 60, 12), () => {
      const freedom = 2 + random.below(5);
      const columns = list(32, () => ({
        middle: apart * random.normal(),
        phase: TURN * random.uniform(),
        slopes: list(freedom, () => random.normal() / Math.sqrt(freedom)),
      }));
      const draw = (): number[] => {
        const place = list(freedom, () => random.normal());
        const angle = (slopes: number[]): number =>
          slopes.reduce((sum, slope, i) => sum + slope * place[i], 0);
        return jitter(
          random,
          columns.map(({ middle, phase, slopes }) => middle + Math.sin(phase + angle(slopes))),
          0.25,
        );
      };
      return { share: between(random, 1, 3), draw };
    });
  },
};

/** What is done to a family's points: nothing, or one of three kinds of trouble. */
const TROUBLES: Record<string, (random: Random, problem: Problem, box: number[][]) => void> = {
  clean() {},
  background(random, { rows, truth }, box) {
    for (let left = Math.round(rows.length * between(random, 0.03, 0.15)); left > 0; left--) {
      rows.push(box.map(([low, high]) => between(random, low, high)));
      truth.push('noise');
    }
  },
  outliers(random, { rows, truth }, box) {
    for (let left = Math.ceil(rows.length / 100); left > 0; left--) {
      rows.push(box.map(([low, high]) => between(random, 2 * low - high, 2 * high - low)));
      truth.push('noise');
    }
  },
  columns(random, { rows }, [[low, high]]) {
    const extra = list(2 + random.below(10), () => 0);
    for (const row of rows) row.push(...jitter(random, extra, (high - low) / 150));
  },
};

/** Problem number `seed`, with from `fewest` to `most` points. Forty in a row cover every kind. */
export function generateProblem(seed: number, fewest = 50, most = 100_000): Problem {
  const random = new Random(seed, 8);
  const families = Object.entries(FAMILIES);
  const [family, makeParts] = families[seed % families.length];
  const [trouble, disturb] = Object.entries(TROUBLES)[Math.floor(seed / families.length) % 4];
  const count = Math.round(fewest * (most / fewest) ** random.uniform());
  const parts = makeParts(random, count);
  const whole = parts.reduce((sum, { share }) => sum + share, 0);
  const problem: Problem = { name: `${family}-${trouble}-${seed}`, rows: [], truth: [] };
  for (const [label, { share, noise, draw }] of parts.entries()) {
    for (let left = Math.ceil((count * share) / whole); left > 0; left--) {
      problem.rows.push(draw());
      problem.truth.push(noise ? 'noise' : String(label));
    }
  }
  const box = problem.rows[0].map((_, column) =>
    problem.rows.reduce(
      ([low, high], row) => [Math.min(low, row[column]), Math.max(high, row[column])],
      [Infinity, -Infinity],
    ),
  );
  disturb(random, problem, box);
  return problem;
}
