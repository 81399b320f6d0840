import { optionError } from '../data/errors.ts';
import { clusterColor } from '../data/palette.ts';
import { type Given, integer, resolveOptions } from '../define/options.ts';
import { type GivenTree, readTree } from '../hierarchy/read-tree.ts';
import { MERGE_WIDTH, type Tree } from '../hierarchy/tree.ts';
import { finiteInterval, padded, panel } from './axes.ts';
import { clusterSizes, legend } from './marks.ts';
import {
  checkLabels,
  fitText,
  INK,
  label,
  line,
  namesOption,
  type Plot,
  plotOptions,
  type Shape,
  TEXT_SIZE,
  textWidth,
  titledPlot,
} from './plot.ts';

export const dendrogramOptions = {
  ...plotOptions,
  branches: integer({
    default: 50,
    min: 2,
    max: 2000,
    help: 'The most branches; earlier merges are folded into them',
  }),
  names: namesOption('The name of each row'),
};

export interface TreeResult {
  /** The hierarchy to draw. */
  readonly tree: GivenTree;
  /** The cluster of each row, which colours its branch. */
  readonly labels?: ArrayLike<number>;
}

/** In place of a node's cluster. */
const MIXED = -2;
const LONGEST_NAME = 130;

/** For each node: how many rows lie below it, one of them, and the cluster that they share. */
function describeNodes({ merges, leaves }: Tree, rowCount: number, labels?: ArrayLike<number>) {
  const leafCount = merges.length / MERGE_WIDTH + 1;
  const [sizes, rows, clusters] = [0, 0, MIXED].map((start) =>
    new Float64Array(2 * leafCount - 1).fill(start),
  );
  const add = (node: number, size: number, row: number, cluster: number): void => {
    if (size === 0) return;
    clusters[node] = sizes[node] === 0 || clusters[node] === cluster ? cluster : MIXED;
    sizes[node] += size;
    rows[node] = row;
  };
  for (let row = 0; row < rowCount; row++) {
    const leaf = leaves ? leaves[row] : row;
    if (leaf >= 0) add(leaf, 1, row, labels ? labels[row] : MIXED);
  }
  for (let at = 0, node = leafCount; at < merges.length; at += MERGE_WIDTH, node++)
    for (const child of [merges[at], merges[at + 1]]) add(node, sizes[child], rows[child], clusters[child]);
  return { sizes, rows, clusters };
}

/** The nodes below `firstShown` that hang from the later ones, from left to right. */
function branchEnds(merges: Float64Array, firstShown: number): number[] {
  const leafCount = merges.length / MERGE_WIDTH + 1;
  const ends: number[] = [];
  const waiting = [2 * leafCount - 2];
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    const at = MERGE_WIDTH * (node - leafCount);
    if (node < firstShown) ends.push(node);
    else waiting.push(merges[at + 1], merges[at]);
  }
  return ends;
}

/** The last merges of a hierarchy. A branch that lies within one cluster has that cluster's colour. */
export function dendrogramPlot(
  result: TreeResult | GivenTree,
  given?: Given<typeof dendrogramOptions>,
): Plot {
  const { branches, names, ...options } = resolveOptions('dendrogramPlot', dendrogramOptions, given);
  const parts: TreeResult =
    result && typeof result === 'object' && 'tree' in result ? result : { tree: result };
  const tree = readTree(parts.tree);
  const { merges } = tree;
  const leafCount = merges.length / MERGE_WIDTH + 1;
  const rowCount = tree.leaves?.length ?? leafCount;
  const labels = parts.labels && checkLabels(parts.labels, rowCount);
  if (names && names.length !== rowCount)
    throw optionError('names', `has ${names.length} entries, but there are ${rowCount} rows`);
  const { sizes, rows, clusters } = describeNodes(tree, rowCount, labels);
  const firstMerge = Math.max(0, leafCount - branches);
  const ends = branchEnds(merges, leafCount + firstMerge);
  const heights = Array.from(
    { length: ends.length - 1 },
    (_, shown) => merges[MERGE_WIDTH * (firstMerge + shown) + 2],
  );
  const [lowest, highest] = finiteInterval(heights);
  const floor = Math.min(0, lowest);
  const span = highest - floor || 1;
  // Parts that never meet are joined a little above the rest.
  const ceiling = floor + (heights.includes(Infinity) ? 1.1 * span : span);
  const captions = ends.map((node) =>
    sizes[node] === 1 ? fitText(names?.[rows[node]] ?? String(rows[node]), LONGEST_NAME) : `(${sizes[node]})`,
  );

  return titledPlot(options, 'Dendrogram', (room) => {
    const key =
      labels &&
      legend(
        room,
        clusterSizes(labels, (row) => tree.leaves?.[row] !== -1),
      );
    const rest = key?.rest ?? room;
    const hasCaptions = (rest.width - 100) / ends.length >= TEXT_SIZE;
    const { box, shapes, x, y } = panel(
      rest,
      { name: hasCaptions ? 'row, or (number of rows)' : '', interval: [0, ends.length] },
      { name: 'height', interval: [floor, padded([floor, ceiling])[1]] },
      { labelRoom: hasCaptions ? 6 + Math.max(...captions.map((text) => textWidth(text))) : 0 },
    );
    const places = new Map(ends.map((node, index) => [node, [x(index + 0.5), y(floor)]]));
    const links = heights.flatMap((height, shown): Shape[] => {
      const merge = firstMerge + shown;
      const children = [merges[MERGE_WIDTH * merge], merges[MERGE_WIDTH * merge + 1]];
      const feet = children.map((child) => places.get(child) ?? []);
      const [middle, level] = [(feet[0][0] + feet[1][0]) / 2, y(Math.max(floor, Math.min(height, ceiling)))];
      places.set(leafCount + merge, [middle, level]);
      const colorOf = (node: number) => (clusters[node] === MIXED ? INK : clusterColor(clusters[node]));
      return [
        ...feet.map((foot, side) => line([...foot, foot[0], level], colorOf(children[side]), 1.5)),
        line([feet[0][0], level, feet[1][0], level], colorOf(leafCount + merge), 1.5),
      ];
    });
    const below = captions.map((text, index) =>
      label(text, x(index + 0.5), box.top + box.height + 6, 'end', true),
    );
    return [...links, ...shapes, ...(hasCaptions ? below : []), ...(key?.shapes ?? [])];
  });
}
