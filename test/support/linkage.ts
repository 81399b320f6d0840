// Hierarchies straight from their definitions, for a few dozen points.

import { DISTANCES, distanceTable } from './oracle.ts';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const centroid = (rows) => rows[0].map((_, column) => mean(rows.map((row) => row[column])));

const LINKAGES = {
  single: (a, b, metric) => Math.min(...distanceTable(a, b, metric).flat()),
  complete: (a, b, metric) => Math.max(...distanceTable(a, b, metric).flat()),
  average: (a, b, metric) => mean(distanceTable(a, b, metric).flat()),
  ward: (a, b) =>
    Math.sqrt((2 * a.length * b.length) / (a.length + b.length)) *
    DISTANCES.euclidean(centroid(a), centroid(b)),
};

/** The linkage matrix, flat, by merging the closest pair again and again. */
export function plainLinkage(rows, linkage, metric = 'euclidean') {
  let clusters = rows.map((row, node) => ({ node, members: [row] }));
  const merges = [];
  for (let node = rows.length; clusters.length > 1; node++) {
    const pairs = clusters.flatMap((a, at) =>
      clusters.slice(at + 1).map((b) => ({ a, b, height: LINKAGES[linkage](a.members, b.members, metric) })),
    );
    const { a, b, height } = pairs.reduce((best, pair) => (pair.height < best.height ? pair : best));
    const members = [...a.members, ...b.members];
    merges.push(a.node, b.node, height, members.length);
    clusters = [...clusters.filter((cluster) => cluster !== a && cluster !== b), { node, members }];
  }
  return merges;
}

/** The lengths of a minimum spanning tree over a table of distances, ascending, by Prim's method. */
export function plainSpanningLengths(table) {
  const outside = new Map(table[0].map((distance, row) => [row, distance]).slice(1));
  const lengths = [];
  while (outside.size > 0) {
    const [next, length] = [...outside].reduce((best, entry) => (entry[1] < best[1] ? entry : best));
    outside.delete(next);
    lengths.push(length);
    for (const [row, distance] of outside) outside.set(row, Math.min(distance, table[next][row]));
  }
  return lengths.sort((a, b) => a - b);
}
