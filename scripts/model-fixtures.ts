// Adds the saved models that test/models/fixtures lacks. Those that are there stand for users' files, and stay.

import { existsSync, writeFileSync } from 'node:fs';
import * as massif from '../src/index.ts';
import { Random } from '../src/math/random.ts';

const random = new Random(0);
const rounded = (value: number): number => Number(value.toFixed(5));
const scatter = (count: number, dims: number): number[][] =>
  Array.from({ length: count }, (_, row) =>
    Array.from({ length: dims }, (_, column) => rounded(100 + 30 * ((row + column) % 3) + random.normal())),
  );
const table = (count: number) =>
  scatter(count, 1).map(([size], row) => [size, ['red', 'grün', '青'][row % 3]]);
const tracks = (count: number): number[][] =>
  Array.from({ length: 8 * count }, (_, row) => {
    const [track, fix] = [row % count, Math.floor(row / count)];
    return [track, rounded(10 + fix / 1000), rounded(50 + (track % 3) / 10 + random.normal() / 20_000)];
  });

const [flat, newFlat, wide, newWide] = [scatter(45, 2), scatter(9, 2), scatter(45, 12), scatter(9, 12)];
const distancesFrom = (rows: number[][]): number[][] =>
  rows.map(([x, y]) => flat.slice(0, 12).map((other) => rounded(Math.hypot(x - other[0], y - other[1]))));
const usual = { k: 3, backend: 'cpu' } as const;
const scaled = { ...usual, scale: 'zscore' } as const;

const FIXTURES: Record<string, [fit: () => Promise<{ model: massif.Model }>, points: (number | string)[][]]> =
  {
    balls: [() => massif.catchDigraphs(flat, scaled), newFlat],
    dissimilarities: [
      () => massif.vat(distancesFrom(flat.slice(0, 12)), { ...usual, precomputed: true }),
      distancesFrom(newFlat),
    ],
    ellipsoids: [
      () => massif.sdcor(flat, { backend: 'cpu', radius: 5, contamination: 0.05 }),
      [...newFlat, [0, 0]],
    ],
    encoded: [() => massif.qmcPeaks(wide, usual), newWide],
    ensemble: [() => massif.fensivat(wide, { ...usual, sampleSize: 12 }), newWide],
    exemplars: [() => massif.kMeans(flat, scaled), newFlat],
    'exemplars-categories': [() => massif.mixedPeaks(table(30), usual), table(9)],
    'exemplars-haversine': [
      () =>
        massif.dbscan(
          tracks(3).map((row) => row.slice(1)),
          { backend: 'cpu', metric: 'haversine', radius: 300 },
        ),
      [
        ...tracks(3)
          .slice(0, 6)
          .map((row) => row.slice(1)),
        [0, 0],
      ],
    ],
    gaussians: [() => massif.gaussianMixture(flat, scaled), newFlat],
    hyperplanes: [() => massif.depddp(flat, scaled), newFlat],
    neighborVotes: [() => massif.kDpc(flat, scaled), newFlat],
    routes: [() => massif.trajClusivat(tracks(9), usual), tracks(3)],
    votes: [() => massif.cafcm(wide, { ...usual, projections: 3 }), newWide],
    weightedCenters: [() => massif.aWard(flat, { ...scaled, p: 1.5, beta: 2 }), newFlat],
  };

for (const [name, [fit, points]] of Object.entries(FIXTURES)) {
  const path = `test/models/fixtures/${name}`;
  if (existsSync(`${path}.massif`)) continue;
  const { model } = await fit();
  const { labels } = await massif.predict(model, points, { backend: 'cpu' });
  const columns = points[0].map((_, column) => `c${column}`);
  writeFileSync(`${path}.massif`, massif.saveModel(model, { columns }));
  writeFileSync(`${path}.json`, `${JSON.stringify({ points, labels: Array.from(labels) })}\n`);
  console.log(`${name}: a model of the kind ${model.kind}, which gives ${labels.join(' ')}`);
}
