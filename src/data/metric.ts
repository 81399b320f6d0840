export const METRICS = ['euclidean', 'cosine', 'manhattan', 'chebyshev', 'haversine'] as const;
/** A caller chooses among METRICS. The others belong to single methods: see dissimilarity.ts. */
export type Metric = (typeof METRICS)[number] | 'halfSquared' | 'mixed' | 'fidelity';

/** The Earth's mean radius in metres. */
export const EARTH_RADIUS = 6_371_008.8;

/** How the differences of two points' columns combine into their key. */
export type Fold = 'squares' | 'absolutes' | 'largest' | 'mixed' | 'fidelity';

/**
 * Kernels compare keys, which rise with the distance and are cheaper than it. Cosine and haversine
 * points lie on a sphere, where the squared chord is such a key.
 */
export interface Geometry {
  readonly fold: Fold;
  toDistance(key: number): number;
  toKey(distance: number): number;
}

const same = (value: number): number => value;

const HALF_SQUARED: Geometry = {
  fold: 'squares',
  toDistance: (key) => key / 2,
  toKey: (distance) => distance * 2,
};

export const GEOMETRIES: Readonly<Record<Metric, Geometry>> = {
  euclidean: { fold: 'squares', toDistance: Math.sqrt, toKey: (distance) => distance * distance },
  cosine: HALF_SQUARED,
  manhattan: { fold: 'absolutes', toDistance: same, toKey: same },
  chebyshev: { fold: 'largest', toDistance: same, toKey: same },
  haversine: {
    fold: 'squares',
    toDistance: (key) => 2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(key) / (2 * EARTH_RADIUS))),
    toKey: (distance) =>
      distance > Math.PI * EARTH_RADIUS
        ? Infinity
        : (2 * EARTH_RADIUS * Math.sin(distance / (2 * EARTH_RADIUS))) ** 2,
  },
  halfSquared: HALF_SQUARED,
  mixed: { fold: 'mixed', toDistance: same, toKey: same },
  fidelity: { fold: 'fidelity', toDistance: same, toKey: same },
};

/** Whether the key is one running value, with which the boxes of a tree can be measured too. */
export function suitsTree(metric: Metric): boolean {
  return metric !== 'mixed' && metric !== 'fidelity';
}
