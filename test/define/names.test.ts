import { describe, expect, it } from 'vitest';
import { SCHEMAS } from '../../scripts/declarations/schemas.ts';
import { kebabCase, parseSettings } from '../../src/cli/arguments.ts';
import { namesOf, resolveOptions } from '../../src/define/options.ts';
import * as massif from '../../src/index.ts';

const RENAMED = [...SCHEMAS].flatMap(([owner, schema]) =>
  Object.entries(schema)
    .filter(([, { formerly }]) => formerly)
    .map(([name, option]) => ({ owner, name, formerly: option.formerly, schema: { [name]: option } })),
);
const functionCalled = (name: string) => new Map(Object.entries(massif)).get(name);
const points = Array.from({ length: 60 }, (_, row) => [(row % 2) * 20 + Math.sin(row), Math.cos(3 * row)]);

it('gives no name to two options of a function', () => {
  for (const [owner, schema] of SCHEMAS) {
    const names = Object.keys(schema).flatMap((name) => namesOf(schema, name));
    expect(new Set(names).size, owner).toBe(names.length);
  }
});

describe('a deprecated name', () => {
  it.each(RENAMED)('$owner takes $formerly for $name', ({ owner, name, formerly, schema }) => {
    const candidates = () => [3, 4, 0.25, 0.5, [1, 2], [1, 3]].filter((value) => schema[name].accepts(value));
    const [[value, other], [copy]] = [candidates(), candidates()];
    const resolve = (given) => resolveOptions(owner, schema, given);
    expect(resolve({ [formerly]: value })).toEqual({ [name]: value });
    expect(resolve({ [formerly]: value, [name]: copy })).toEqual({ [name]: value });
    expect(resolve({ [formerly]: value, [name]: undefined })).toEqual({ [name]: value });
    expect(resolve(parseSettings(schema, [`${kebabCase(formerly)}=${value}`]))).toEqual({ [name]: value });
    expect(() => resolve({ [formerly]: value, [name]: other })).toThrow(
      `"${name}" and its deprecated name "${formerly}" have different values`,
    );
    expect(() => resolve({ [formerly]: 'many' })).toThrow(`Option "${name}" must be`);
  });

  it('reaches the method', async () => {
    const result = await massif.ldps(points, { radius: 0.25, tries: 1, backend: 'cpu' });
    expect(result).toMatchObject({ relativeRadius: 0.25, radius: 0.25 });
  });

  it.each([
    ['tensorPeaks', 'core', 'isCore', { maxIterations: 1 }],
    ['nearestDescent', 'bandwidth', 'sigma', {}],
    ['catchDigraphs', 'expectedDensity', 'delta', { radii: 'ks' }],
  ])('in the result of %s is the same as %s', async (method, name, formerly, options) => {
    const given = { ...options, k: 2, invalid: 'skip', backend: 'cpu' };
    const result = await functionCalled(method)([[Number.NaN, 0], ...points], given);
    expect(result[name]).toBeDefined();
    expect(result[formerly]).toEqual(result[name]);
  });
});

it.each([
  ['kMeans', 'sample_weight', 'weights'],
  ['kMeans', 'n_init', 'restarts'],
  ['kMeans', 'n_clusters', 'k'],
  ['kMeans', 'nClusters', 'k'],
  ['kMeans', 'init', 'seeding'],
  ['kMeans', 'random_state', 'seed'],
  ['kMeans', 'max_iter', 'maxIterations'],
  ['kMeans', 'batch_size', 'batchSize'],
  ['dbscan', 'eps', 'radius'],
  ['dbscan', 'min_samples', 'minPoints'],
  ['hdbscan', 'min_cluster_size', 'minClusterSize'],
  ['hdbscan', 'cluster_selection_method', 'selection'],
  ['hdbscan', 'cluster_selection_epsilon', 'radius'],
  ['spectral', 'n_neighbors', 'neighbors'],
  ['nearestNeighbors', 'k', 'neighbors'],
  ['pca', 'n_components', 'dims'],
  ['gaussianMixture', 'n_components', 'k'],
  ['gaussianMixture', 'covariance_type', 'covariance'],
  ['gaussianMixture', 'reg_covar', 'regularization'],
  ['agglomerative', 'distance_threshold', 'height'],
])('%s answers %s with %s', async (method, theirs, ours) => {
  await expect(functionCalled(method)(points, { [theirs]: 1 })).rejects.toMatchObject({
    code: 'UNKNOWN_OPTION',
    message: expect.stringContaining(`Did you mean "${ours}"?`),
  });
});
