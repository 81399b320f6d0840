import { range } from './statistics.ts';

export interface Partition {
  /** For each row, its cluster from 0 to clusterCount − 1, or −1 for none. */
  readonly labels: Int32Array;
  /** The number of clusters. */
  readonly clusterCount: number;
}

/** Clusters that their members hold together. Other points only lie beside them, or are noise. */
export interface MemberPartition extends Partition {
  /** 1 for each member. */
  readonly members: Uint8Array;
}

/** Numbers groups from 0 in order of their first row. A negative group is noise, and gets −1. */
export function numberGroups(groups: Int32Array | Uint32Array): Partition {
  const labelOf = new Int32Array(Math.max(0, range(groups)[1] + 1)).fill(-1);
  const labels = new Int32Array(groups.length).fill(-1);
  let clusterCount = 0;
  for (let row = 0; row < groups.length; row++) {
    if (groups[row] < 0) continue;
    if (labelOf[groups[row]] < 0) labelOf[groups[row]] = clusterCount++;
    labels[row] = labelOf[groups[row]];
  }
  return { labels, clusterCount };
}

export function clusterSizes({ labels, clusterCount }: Partition): Uint32Array {
  const sizes = new Uint32Array(clusterCount);
  for (let row = 0; row < labels.length; row++) if (labels[row] >= 0) sizes[labels[row]]++;
  return sizes;
}

/** The rows of each cluster, ascending, as views of one array. */
export function clusterMembers(partition: Partition): Uint32Array[] {
  const { labels, clusterCount } = partition;
  const rows = new Uint32Array(labels.length);
  const ends = new Uint32Array(clusterCount);
  const sizes = clusterSizes(partition);
  for (let label = 1; label < clusterCount; label++) ends[label] = ends[label - 1] + sizes[label - 1];
  for (let row = 0; row < labels.length; row++) if (labels[row] >= 0) rows[ends[labels[row]]++] = row;
  return Array.from(ends, (end, label) => rows.subarray(end - sizes[label], end));
}
