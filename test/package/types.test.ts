import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { ROOT } from '../docs/imports.ts';
import { TYPED_PROGRAM } from '../install/programs.ts';
import { Project, tarball } from '../install/project.ts';

const NAMED_PROGRAM = `import { cafcm, cellPeaks, choosePeaks, cluster, dbscan, densityPeaks, dunnIndex, incSivat } from 'massif';
import { nearestNeighbors, sdcor, spectral } from 'massif';
import type { AutoClusterResult, ClusterResult, DbscanOptions, DbscanResult, DunnIndexResult } from 'massif';
import type { KMeansOptions, Points, SdcorScoreResult, SivatStreamSnapshotOptions } from 'massif';
import type { ScatterPlotOptions } from 'massif/plot';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare const points: Points;

export const takesItsOptions: Same<Parameters<typeof dbscan>[1], DbscanOptions | undefined> = true;
export const givesItsResult: Same<ReturnType<typeof dbscan>, Promise<DbscanResult>> = true;
export const found = await dbscan(points, { radius: 1, minPoints: undefined });
export const common: ClusterResult = found;
export const automatic: AutoClusterResult = await cluster(points);
export const asRecord = (options: KMeansOptions): Record<string, unknown> => options;
export const summary: string = dbscan.definition.summary;
export const scored: SdcorScoreResult = await sdcor.score(found.model, points);
export const view: SivatStreamSnapshotOptions = { cutRatio: 'knee' };
export const snapshot = await incSivat.open().snapshot(view);
export const picture: ScatterPlotOptions = { title: 'Two groups' };
export const recut = choosePeaks(await densityPeaks(points), { k: 2 });
export const index: number = await dunnIndex(points, found.labels);
export const details: DunnIndexResult = await dunnIndex(points, found.labels, { details: true });
const cells = await cellPeaks(points);
export const parents = cells.variant === 'exact' ? cells.parent : cells.exemplars.parent;
await cafcm(points, { maxClusters: 4 });
await cafcm(points, { cMax: 4 });
await spectral(points, { k: 2 });

// @ts-expect-error: k is required, and so the options are
await spectral(points);
// @ts-expect-error: neighbors is required
await nearestNeighbors(points, { metric: 'cosine' });
// @ts-expect-error: no such option
await dbscan(points, { eps: 1 });
// @ts-expect-error: no such metric
await dbscan(points, { metric: 'hamming' });
// @ts-expect-error: a former name keeps its type
await cafcm(points, { cMax: '4' });
// @ts-expect-error: no such field
found.centers;`;

let project: Project;
// Unpacked by hand, since an install needs the registry.
beforeAll(async () => {
  project = new Project();
  const folder = join(project.folder, 'node_modules/massif');
  mkdirSync(folder, { recursive: true });
  await project.run('tar', ['-xzf', await tarball(project), '--strip-components=1'], folder);
  project.write('package.json', '{ "type": "module" }');
  project.write('typed.ts', TYPED_PROGRAM);
  project.write('named.ts', NAMED_PROGRAM);
});
afterAll(() => project?.remove());

it.each([
  ['nodenext', 'nodenext'],
  ['esnext', 'bundler'],
])('compiles strict programs against the packed types, with module %s', async (module, moduleResolution) => {
  const checks = { strict: true, exactOptionalPropertyTypes: true, skipLibCheck: false, declaration: true };
  const compilerOptions = {
    module,
    moduleResolution,
    lib: ['es2022', 'dom'],
    types: [],
    noEmit: true,
    ...checks,
  };
  project.write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['typed.ts', 'named.ts'] }));
  expect(await project.run('node', [join(ROOT, 'node_modules/typescript/bin/tsc')])).toBe('');
});
