import wgsl from '../../../shaders/measure-lists/measure.wgsl?raw';
import source from '../../../shaders/measure-lists/pad.wgsl?steps';
import foldPiece from '../../../shaders/search/fold.wgsl?raw';
import wasm from '../../../wasm/measure-lists.ts?wasm';
import type { Column } from '../columns/column.ts';
import { type AnyPoints, pointColumn } from '../columns/points.ts';
import { defineSteps } from '../columns/step.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePass, tidied } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';
import { Keys } from '../keys.ts';

const { padRows } = defineSteps(source);

/** Points in row order, divided by the keys' unit and padded to whole quads. */
export interface PaddedPoints {
  readonly rows: Column;
  readonly keys: Keys;
}

/** A row of `candidates` has `counts` of them, and then any rows that fill up its last four. */
type CandidateLists = Readonly<Record<'owners' | 'counts' | 'candidates' | 'keys', Column>>;

const MOST_LANES = 8;
const SLICE_PRODUCTS = 2 ** 21;

export const paddedPoints = tidied(async (engine, set: AnyPoints): Promise<PaddedPoints> => {
  const { count, dims } = set;
  const [points, keys, width] = [pointColumn(engine, set), new Keys(set), 4 * Math.ceil(dims / 4)];
  if (width === dims && keys.unit === 1) return { rows: points, keys };
  const padded = engine.reserve(Float32Array, count, width);
  await padRows(engine, count, { points, padded, dims, width, power: -keys.unitPower }, 2 * width);
  return { rows: padded, keys };
});

async function onGpu(gpu: GpuSession, { rows, keys }: PaddedPoints, lists: CandidateLists): Promise<void> {
  const constants = { FOLD: keys.fold };
  const kernel = await gpu.kernel({ label: 'measureLists', pieces: [foldPiece, wgsl], constants });
  const { count, width } = lists.candidates;
  const partRows = Math.min(rows.count, gpu.partRows(rows));
  const lanes = Math.min(MOST_LANES, width / 4);
  const shape = { listQuads: width / 4, lanes, rowQuads: rows.width / 4, partRows };
  const span = Math.min(...Object.values(lists).map((column) => gpu.partRows(column)));
  // Lists are seldom full.
  const work = { count, cost: (width * rows.width) / 4, span, done: () => 0 };
  for (let askingStart = 0; askingStart < rows.count; askingStart += partRows) {
    for (let tableStart = 0; tableStart < rows.count; tableStart += partRows) {
      await gpu.pace(work, (first, end) => {
        const values = {
          ...Object.fromEntries(
            Object.entries(lists).map(([name, list]) => [name, gpu.rowsFrom(list, first)]),
          ),
          measure: { ...shape, listCount: end - first, askingStart, tableStart },
          asking: gpu.rowsFrom(rows, askingStart),
          table: gpu.rowsFrom(rows, tableStart),
        };
        gpu.dispatch(kernel, values, (end - first) * lanes);
      });
    }
  }
}

function onCpu(cpu: CpuSession, { rows, keys }: PaddedPoints, lists: CandidateLists): Promise<void> {
  const { count, width } = lists.candidates;
  const job = cpu.record(wasm, 'Job', {
    ...Object.fromEntries(Object.entries(lists).map(([name, list]) => [name, cpu.addressOf(list)])),
    fold: keys.fold,
    points: cpu.addressOf(rows),
    rowBytes: 4 * rows.width,
    listBytes: 4 * width,
  });
  const step = Math.ceil(SLICE_PRODUCTS / width / rows.width);
  return cpu.spread({
    wasm,
    setUp: () => [['configure', job]],
    run: 'measure',
    count,
    step,
    fraction: () => 0,
  });
}

/** Writes the keys of listed pairs, by a metric that `suitsTree`. A pair has the same key from either end. */
export const measureLists = definePass(undefined, { gpu: onGpu, cpu: onCpu });
