import { type Column, NONE, type Words } from '../../../backend/columns/column.ts';
import { gather } from '../../../backend/columns/move.ts';
import { readColumns } from '../../../backend/columns/read.ts';
import { type Engine, tidied } from '../../../backend/engine.ts';
import { type GraphColumns, rankCenters } from '../../../backend/passes/peak-labels.ts';
import { isNumberList } from '../../../data/rows.ts';
import { ascendingOrder, sequence } from '../../../math/order.ts';
import {
  type CenterRule,
  chooseCenters,
  decisionGraph,
  exceedsThresholds,
  mostCenters,
} from '../../../stages/peaks/centers.ts';

/** Rows that are read beyond those wanted, for scores that are equal once rounded. */
const SPARE_ROWS = 64;
const GROWTH = 16;

/** The decision graph of the first `count` of some rows, in row order; and the first `count` keys. */
async function readPart(
  engine: Engine,
  graph: GraphColumns,
  picks: Column<Uint32Array>,
  count: number,
  keys?: Column<Uint32Array>,
) {
  const firsts = engine.upload(sequence(count));
  const picked = await gather(engine, picks, firsts);
  const read = await readColumns(engine, {
    picked,
    keys: keys && (await gather(engine, keys, firsts)),
    density: await gather(engine, graph.density, picked),
    delta: await gather(engine, graph.delta, picked),
    parent: await gather(engine, graph.parent, picked),
  });
  const byRow = ascendingOrder(read.picked);
  const sorted = <T extends Words>(values: T): T => values.map((_, at) => values[byRow[at]]) as T;
  const part = decisionGraph(sorted(read.density), {
    delta: sorted(read.delta),
    parent: sorted(read.parent),
  });
  return { rows: sorted(read.picked), keys: read.keys ?? [], part };
}

/** What `chooseCenters` gives for the whole graph, of which only the rows that may matter are read. */
export const bestCenters = tidied(
  async (engine, graph: GraphColumns, rule: CenterRule): Promise<Int32Array> => {
    const { count } = graph.parent;
    const { k, centers } = rule;
    const thresholds = isNumberList(centers) ? undefined : centers;
    const { keys, order } = await rankCenters(engine, graph, thresholds?.minDensity, thresholds?.minDelta);
    if (isNumberList(centers)) {
      const {
        rows: [root],
      } = await readPart(engine, graph, order, 1);
      const listed = Uint32Array.from(new Set([root, ...Array.from(centers)]));
      const { rows, part } = await readPart(engine, graph, engine.upload(listed), listed.length);
      return chooseCenters(part, { centers: sequence(rows.length) }).map((at) => rows[at]);
    }
    const wanted = Math.min(count, k ?? mostCenters(count) + 1);
    for (let size = Math.min(count, wanted + SPARE_ROWS); ; size = Math.min(count, GROWTH * size)) {
      const { rows, part, keys: read } = await readPart(engine, graph, order, size, keys);
      const last = read[size - 1];
      // If nothing exceeds the thresholds, the error tells of the whole graph.
      const suffices = thresholds
        ? last === NONE && exceedsThresholds(part, thresholds).length > 0
        : last === NONE || last > read[wanted - 1];
      if (suffices || size === count) return chooseCenters(part, rule, count).map((at) => rows[at]);
    }
  },
);
