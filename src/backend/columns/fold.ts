import source from '../../../shaders/columns/fold.wgsl?steps';
import { type Engine, tidied } from '../engine.ts';
import { type Column, NONE, type Words } from './column.ts';
import { filled } from './move.ts';
import { readColumn } from './read.ts';
import { defineSteps } from './step.ts';

const { foldRuns, addUpRuns, listFlagged, packBytes } = defineSteps(source);

/** `least` and `greatest` compare words, which is also the order of floats that are not negative. */
export const OPERATORS = { wholeSum: 0, sum: 1, least: 2, greatest: 3 };
export type Operator = keyof typeof OPERATORS;

const runLength = 64;
/** With fewer rows, idle invocations cost less than a wait. */
export const WORTH_A_WAIT = 2 ** 15;

async function foldOnce<T extends Words>(
  engine: Engine,
  values: Column<T>,
  by: Operator,
): Promise<Column<T>> {
  const { Type, count, width } = values;
  const folded = engine.reserve(Type, Math.ceil(count / runLength), width);
  const settings = { runLength, count, width, joinBy: OPERATORS[by] };
  await foldRuns(engine, folded.count, { values, folded, ...settings }, runLength * width);
  return folded;
}

/** One row that joins all rows, word by word, in a fixed tree. There must be a row. */
export const reduce = tidied(async <T extends Words>(engine: Engine, values: Column<T>, by: Operator) => {
  let folded = values;
  while (folded.count > 1) folded = await foldOnce(engine, folded, by);
  return folded;
});

export interface PrefixSums {
  /** For each row, the sum of those before it. */
  readonly sums: Column<Uint32Array>;
  readonly total: Column<Uint32Array>;
}

/** Of whole numbers, modulo 2³². There must be a row. */
export const prefixSums = tidied(async (engine, values: Column): Promise<PrefixSums> => {
  const { count } = values;
  const starts =
    count > runLength ? (await prefixSums(engine, await foldOnce(engine, values, 'wholeSum'))).sums : values;
  const found = { sums: engine.reserve(Uint32Array, count), total: engine.reserve(Uint32Array, 1) };
  const runs = Math.ceil(count / runLength);
  await addUpRuns(engine, runs, { values, starts, ...found, runLength, count }, 2 * runLength);
  return found;
});

/**
 * The rows whose flag is 1 and not 0, ascending. Unless their `length` is given or must be `'exact'`, a
 * device is not always waited for, and the list may end in NONEs.
 */
export const select = tidied(async (engine, flags: Column, length?: number | 'exact') => {
  const { count } = flags;
  const { sums: starts, total } = await prefixSums(engine, await foldOnce(engine, flags, 'wholeSum'));
  const isPadded = length === undefined && engine.backend === 'gpu' && count <= WORTH_A_WAIT;
  const selected = isPadded
    ? await filled(engine, Uint32Array, count, NONE)
    : engine.reserve(Uint32Array, typeof length === 'number' ? length : (await readColumn(engine, total))[0]);
  const values = { values: flags, starts, selected, runLength, count };
  if (selected.count > 0) await listFlagged(engine, starts.count, values, runLength);
  return selected;
});

/** Small words as bytes, four to a word, so that less is read. `unpackBytes` takes what was read. */
export async function asBytes(engine: Engine, values: Column): Promise<Column<Uint32Array>> {
  const { count, width } = values;
  const folded = engine.reserve(Uint32Array, Math.ceil(count / 4), width);
  await packBytes(engine, folded.count, { values, folded, count, width, runLength: 4 }, 5 * width);
  return folded;
}

export function unpackBytes({ buffer, byteOffset }: Uint32Array, length: number): Uint8Array {
  return new Uint8Array(buffer, byteOffset, length);
}
