import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, corespect, kMeans, predict } from '../../../src/index.ts';
import { rowsOf } from '../../../src/math/matrix.ts';
import { sum } from '../../../src/math/statistics.ts';
import { expandCosts } from '../../../src/methods/graph/corespect/layers.ts';
import { BACKENDS, onEngine } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const { rows, truth } = blobs({
  centers: [
    [0, 0],
    [8, 0],
  ],
  count: 200,
});

const distance = (i, j) => Math.hypot(rows[i][0] - rows[j][0], rows[i][1] - rows[j][1]);
const nearestAmong = (others, row, count) =>
  others.toSorted((a, b) => distance(row, a) - distance(row, b)).slice(0, count);

function plainFlowRank(q, r, steps) {
  const lists = rows.map((_, row) => nearestAmong([...rows.keys()], row, q + 1).slice(1));
  let density = rows.map(() => 1);
  for (let step = 0; step < steps; step++)
    density = rows.map((_, row) => sum(density.filter((_, other) => lists[other].includes(row))) / q);
  const summit = (row) => {
    const above = lists[row].slice(0, r).filter((other) => density[other] > density[row]);
    return above.length > 0 ? sum(above.map(summit)) / above.length : density[row];
  };
  return density.map((own, row) => own && own / summit(row));
}

describe.each(BACKENDS)('corespect on %s', (backend) => {
  it('ranks the points by FlowRank, and takes the best as its core', async () => {
    const { score, density, core } = await corespect(rows, {
      k: 2,
      densityNeighbors: 4,
      ascentNeighbors: 3,
      steps: 5,
      backend,
    });
    for (const [row, plain] of plainFlowRank(4, 3, 5).entries()) expect(score[row]).toBeCloseTo(plain, 9);
    expect(sum(density)).toBeCloseTo(rows.length, 9);
    expect(Array.from(core, (row) => score[row])).toEqual(
      Array.from(score.toSorted().reverse().slice(0, 20)),
    );
  });

  it('passes costs outwards from the nearest points of earlier layers', async () => {
    const options = { k: 2, innerNeighbors: 3, kernel: 'linear', costs: true, graph: true, backend };
    const { layer, costs, graph, centers } = await corespect(rows, options);
    rows.forEach(([x, y], row) => {
      const earlier = [...rows.keys()].filter((other) => layer[other] < layer[row]);
      const inner = nearestAmong(earlier, row, 3);
      expect(Array.from(graph.to.filter((_, edge) => graph.from[edge] === row))).toEqual(inner);
      const weights = inner.map((other) => 1 / (1 + distance(row, other)));
      const passed = sum(inner.map((other, i) => weights[i] * costs[2 * other])) / sum(weights);
      expect(costs[2 * row]).toBeCloseTo(
        layer[row] ? passed : Math.hypot(x - centers[0][0], y - centers[0][1]),
        4,
      );
    });
  });

  it('widens a core that is all copies, and keeps copies together', async () => {
    const copies = line(...Array(60).fill(0), 5, 5, 5);
    const { labels } = await corespect(copies, { k: 2, coreSize: 5, innerNeighbors: 4, backend });
    expect(groups(labels)[1]).toEqual([60, 61, 62]);
    const few = await corespect(line(1, 1, 1, 5, 5), { k: 3, backend });
    expect([few.clusterCount, few.warnings.join()]).toEqual([2, expect.stringContaining('only 2')]);
  });

  it('labels new points', async () => {
    const { model, labels } = await corespect(line(0, 1, 2, 10, 11, 12), { k: 2, backend });
    const predicted = await predict(model, line(0, 1, 2, 10, 11, 12, 1.5), { backend });
    expect(groups(predicted.labels)[0]).toEqual([0, 1, 2, 6]);
    expect(predicted.labels.subarray(0, 6)).toEqual(labels);
  });
});

describe('corespect', () => {
  const fit = (options) => corespect(rows, { k: 2, backend: 'cpu', ...options });
  const bySide = (core) => core.map(([x]) => Number(x > 4));

  it.each([
    [4, 3],
    [16, 4],
  ])('fits the umap kernel so that %d weights sum to %d times the first', async (t, target) => {
    const { graph } = await fit({ t, graph: true });
    for (const weights of rowsOf(graph.weights, t)) expect(1 / weights[0]).toBeCloseTo(target, 4);
  });

  it('gives the Gaussian kernel one width for a layer', async () => {
    const { from, to, weights } = (
      await fit({ innerNeighbors: 2, layers: 2, kernel: 'gaussian', graph: true })
    ).graph;
    const excess = Array.from(from, (row, edge) => distance(row, to[edge]) - distance(row, to[edge & ~1]));
    const width = sum(excess) / excess.length;
    for (const [edge, weight] of weights.entries())
      expect(weight / weights[edge & ~1]).toBeCloseTo(Math.exp(-((excess[edge] / width) ** 2)), 4);
  });

  it.each(['full', 'diagonal'])('takes a mixture with %s covariances as its base', async (covariance) => {
    const { labels, covariances, costs } = await fit({ base: 'gmm', covariance, costs: true });
    expect(adjustedRandIndex(labels, truth)).toBe(1);
    expect(covariances.flat(2)).toHaveLength(covariance === 'full' ? 8 : 4);
    expect(sum(costs)).toBeCloseTo(-rows.length, 3);
  });

  it('takes a function as its base, and moves its noise out of the core', async () => {
    const usual = await fit({ base: (core) => bySide(core).map((side) => [side, 1 - side]) });
    const noisy = await fit({ base: async (core) => bySide(core).with(0, -1) });
    expect([Array.from(usual.labels), Array.from(noisy.labels)]).toEqual([truth, truth]);
    expect([noisy.core, noisy.layer[usual.core[0]]]).toEqual([usual.core.slice(1), 1]);
  });

  it('names what is wrong with the answer of its base', async () => {
    const answers = [() => undefined, () => [0]].concat(
      [-1, 2, 0.5, [1], [1, Number.NaN]].map((entry) => (core) => core.map(() => entry)),
    );
    for (const base of answers) await expect(fit({ base })).rejects.toThrow('Option "base"');
  });

  it('is its base when the core is everything', async () => {
    const plain = await kMeans(rows, { k: 2, backend: 'cpu' });
    expect(groups((await fit({ coreSize: 200 })).labels)).toEqual(groups(plain.labels));
  });

  it('takes all of a few points as its core, even in map coordinates', async () => {
    const places = [0.01, 0.02, 0.21, 0.22].map((y) => [512_700, 5_403_547 + y]);
    const { labels, centers } = await corespect(places, { k: 2, backend: 'cpu' });
    expect(groups(labels)[0]).toEqual([0, 1]);
    expect(centers[labels[0]][1]).toBeCloseTo(5_403_547.015, 6);
  });

  it('finds the cheapest cluster across blocks of clusters', async () => {
    const [width, end] = [700, 50_000];
    const values = new Float32Array(2 * width)
      .fill(1)
      .with(3, 0)
      .with(2 * width - 1, 0);
    const targets = new Int32Array(end - 2).map((_, edge) => edge % 2);
    const layer = { start: 2, end, count: 1, targets, weights: new Float32Array(end - 2).fill(1) };
    const { winners } = await onEngine('cpu', (engine) =>
      expandCosts(engine, { values, width }, [layer], false),
    );
    expect(winners.every((winner, place) => winner === (place % 2 ? width - 1 : 3))).toBe(true);
  });

  it('refuses a core smaller than k, and a size that it could not finish', async () => {
    await expect(fit({ coreSize: 1 })).rejects.toThrow('"coreSize"');
    await expect(corespect(uniform(40_000, 2), { k: 20_000, backend: 'cpu' })).rejects.toMatchObject({
      code: 'TOO_LARGE',
    });
  });
});
