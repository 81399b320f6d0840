/** A call that is timed on both backends, on Gaussian blobs. */
export interface Trial {
  readonly method: 'densityPeaks' | 'dbscan' | 'hdbscan' | 'kMeans';
  readonly options: Readonly<Record<string, unknown>>;
  readonly pointCount: number;
  readonly dims: number;
}

export const BLOB_COUNT = 50;

/** What `massif measure` and the app run. The wide trials take a part of `pointCount`. */
export function trialsOf(pointCount: number): Trial[] {
  const k = BLOB_COUNT;
  const peaks = { k, density: 'knn', neighbors: 16 };
  const cloud = { pointCount, dims: 3 };
  const wide = (share: number) => ({ pointCount: Math.max(500, Math.round(share * pointCount)), dims: 64 });
  return [
    { method: 'densityPeaks', options: peaks, ...cloud },
    { method: 'dbscan', options: { radius: 20 / Math.cbrt(pointCount), minPoints: 8 }, ...cloud },
    { method: 'hdbscan', options: { minClusterSize: 20, minPoints: 10 }, ...cloud },
    { method: 'kMeans', options: { k, restarts: 1 }, ...wide(1 / 4) },
    { method: 'densityPeaks', options: peaks, ...wide(1 / 20) },
  ];
}
