import { describe, expect, it } from 'vitest';
import { degrees, edgesOf, undirectedGraph } from '../../src/math/graph.ts';
import { laplacianEigenvectors } from '../../src/stages/graph/laplacian-eigen.ts';
import { BACKENDS, onEngine } from '../support/engines.ts';

const upTo = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const ring = (size, first = 0) => upTo(size, (i) => [first + i, first + ((i + 1) % size), 1]);
const ringValues = (size) => upTo(size, (j) => 1 - Math.cos((2 * Math.PI * j) / size));
const SIDE = 24;

/** Graphs whose spectra are known in closed form: nodes, edges, eigenvalues, how many are asked for, masses. */
const GRAPHS = {
  'a small ring, in full': [12, ring(12), ringValues(12), 12],
  'a long ring, crowded and in pairs': [1000, ring(1000), ringValues(1000), 6],
  'two rings and a lone node': [
    451,
    [...ring(250), ...ring(200, 250)],
    [0, ...ringValues(250), ...ringValues(200)],
    8,
  ],
  'a star, with one value repeated past the block': [
    300,
    upTo(299, (i) => [0, i + 1, 1]),
    [0, ...upTo(298, () => 1)],
    5,
  ],
  'a torus with masses of its own': [
    SIDE ** 2,
    upTo(SIDE, (row) => ring(SIDE, row * SIDE))
      .flat()
      .concat(upTo(SIDE ** 2, (i) => [i, (i + SIDE) % SIDE ** 2, 1])),
    ringValues(SIDE).flatMap((across) => ringValues(SIDE).map((down) => (across + down) / 500)),
    30,
    new Float64Array(SIDE ** 2).fill(1000),
  ],
  'more faintly joined rings than the block holds': [
    400,
    [...upTo(40, (i) => ring(10, 10 * i)).flat(), ...upTo(39, (i) => [10 * i, 10 * i + 10, 1e-30])],
    upTo(40, () => 0),
    4,
  ],
};

describe.each(BACKENDS)('laplacianEigenvectors on %s', (backend) => {
  it.each(Object.keys(GRAPHS))('solves %s', async (name) => {
    const [nodes, edges, spectrum, count, masses] = GRAPHS[name];
    const graph = undirectedGraph(nodes, (add) => edges.map((edge) => add(...edge)));
    const { values, vectors, warnings } = await onEngine(backend, async (engine) => ({
      ...(await laplacianEigenvectors(engine, graph, count, { masses })),
      warnings: engine.warnings,
    }));
    expect(warnings).toEqual([]);
    const expected = spectrum.toSorted((a, b) => a - b);
    const slack = 1e-4 * expected[count - 1] + 1e-10;
    const columns = upTo(count, (j) => upTo(nodes, (node) => vectors[node * count + j]));
    const roots = (masses ?? degrees(graph)).map(Math.sqrt);
    columns.forEach((column, j) => {
      let quotient = 0;
      edgesOf(graph)((from, to, weight) => {
        quotient += (weight * (column[from] / roots[from] - column[to] / roots[to]) ** 2) / 2;
      });
      expect(Math.abs(values[j] - expected[j])).toBeLessThan(slack);
      expect(Math.abs(quotient - expected[j])).toBeLessThan(slack);
      const products = columns.map((other) => other.reduce((sum, value, i) => sum + value * column[i], 0));
      expect(Math.max(...products.map((product, i) => Math.abs(product - Number(i === j))))).toBeLessThan(
        1e-6,
      );
    });
  });
});
