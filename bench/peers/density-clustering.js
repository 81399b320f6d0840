import clustering from 'density-clustering';

export const takesNestedRows = true;

export function run([points], { radius, minPoints }) {
  const labels = new Int32Array(points.length).fill(-1);
  for (const [label, rows] of new clustering.DBSCAN().run(points, radius, minPoints).entries()) {
    for (const row of rows) labels[row] = label;
  }
  return { labels };
}
