import { Random } from '../../src/math/random.ts';

/** Dynamic time warping in a band, with the whole table. */
export function plainWarp(first, second, cost) {
  const [rows, columns] = [first.length, second.length];
  const band = Math.max(Math.ceil(Math.min(rows, columns) / 2), Math.abs(rows - columns));
  const table = Array.from({ length: rows + 1 }, () => new Array(columns + 1).fill(Infinity));
  table[0][0] = 0;
  for (let i = 1; i <= rows; i++) {
    for (let j = 1; j <= columns; j++) {
      if (Math.abs(i - j) <= band)
        table[i][j] =
          cost(first[i - 1], second[j - 1]) + Math.min(table[i - 1][j - 1], table[i - 1][j], table[i][j - 1]);
    }
  }
  return table[rows][columns] / Math.max(rows, columns);
}

const SIDE = 10;

function cheapestPath(edges, costs, [start, goal]) {
  const reached = new Array(SIDE * SIDE).fill(Infinity).with(goal, 0);
  const via = [];
  for (let changed = true; changed; ) {
    changed = false;
    for (let end = 0; end < 2 * edges.length; end++) {
      const [edge, from, to] = [end >> 1, edges[end >> 1][end & 1], edges[end >> 1][1 - (end & 1)]];
      if (reached[from] + costs[edge] >= reached[to]) continue;
      reached[to] = reached[from] + costs[edge];
      via[to] = { edge, from };
      changed = true;
    }
  }
  const path = [];
  for (let node = start; node !== goal; node = via[node].from) path.push(via[node].edge);
  return path;
}

/** Trips in both directions on twelve routes through a city of square blocks. Each strays by `noise`. */
export function gridCity({ count, noise = 0.5, seed = 0 }) {
  const random = new Random(seed);
  const edges = Array.from({ length: SIDE * SIDE }, (_, node) => [
    ...(node % SIDE < SIDE - 1 ? [[node, node + 1, 1]] : []),
    ...(node < SIDE * (SIDE - 1) ? [[node, node + SIDE, 1]] : []),
  ]).flat();
  const blocks = ([a, b]) =>
    Math.abs((a % SIDE) - (b % SIDE)) + Math.abs(Math.floor(a / SIDE) - Math.floor(b / SIDE));
  const routes = Array.from({ length: 12 }, () => {
    let ends: [number, number] = [0, 0];
    while (blocks(ends) < 8) ends = [random.below(SIDE * SIDE), random.below(SIDE * SIDE)];
    return { ends, logCosts: edges.map(() => random.normal()) };
  });
  const truth = Array.from({ length: count }, () => random.below(2 * routes.length));
  const trips = truth.map((way) => {
    const { ends, logCosts } = routes[way >> 1];
    const path = cheapestPath(
      edges,
      logCosts.map((log) => Math.exp(log + noise * random.normal())),
      ends,
    );
    const trimmed = path.slice(random.below(3), path.length - random.below(3));
    return way & 1 ? trimmed.reverse() : trimmed;
  });
  return { network: { edges }, trips, truth };
}
