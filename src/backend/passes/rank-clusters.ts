import source from '../../../shaders/rank-clusters.wgsl?steps';
import type { Column } from '../columns/column.ts';
import { countEach } from '../columns/components.ts';
import { reduce } from '../columns/fold.ts';
import { placesOf } from '../columns/move.ts';
import { sortWords } from '../columns/sort.ts';
import { defineSteps } from '../columns/step.ts';
import { tidied } from '../engine.ts';

const { keyBySize, labelByRank } = defineSteps(source);

/**
 * Renumbers `count` clusters that leave no noise, the largest first. Those outside the sizes become noise.
 * Also gives the least and greatest size of them all.
 */
export const rankClusters = tidied(
  async (engine, labels: Column, count: number, least: number, greatest: number) => {
    const sizes = await countEach(engine, labels, count);
    const [keys, fits] = [0, 1].map(() => engine.reserve(Uint32Array, count));
    const [leastSize, greatestSize] = [least, greatest].map((size) => Math.min(size, labels.count + 1));
    await keyBySize(engine, count, { sizes, keys, fits, leastSize, greatestSize });
    const ranks = await placesOf(engine, (await sortWords(engine, keys)).order);
    const ranked = engine.reserve(Int32Array, labels.count);
    await labelByRank(engine, labels.count, { labels, ranks, ranked, fitting: fits });
    return {
      labels: ranked,
      clusterCount: await reduce(engine, fits, 'wholeSum'),
      smallest: await reduce(engine, sizes, 'least'),
      largest: await reduce(engine, sizes, 'greatest'),
    };
  },
);
