import source from '../../../shaders/columns/move.wgsl?steps';
import type { Engine } from '../engine.ts';
import { type Column, NONE, type Words, type WordType } from './column.ts';
import { defineSteps } from './step.ts';

const { fillRows, numberRows, gatherRows, scatterRows, scatterPlaces } = defineSteps(source);

/** A column with one word throughout. */
export async function filled<T extends Words>(
  engine: Engine,
  Type: WordType<T>,
  count: number,
  word: number,
): Promise<Column<T>> {
  const result = engine.reserve(Type, count);
  await fillRows(engine, count, { result, word }, 1);
  return result;
}

/** 0, 1, …, count − 1, in a column with room for `length`. */
export async function numbered(engine: Engine, count: number, length = count): Promise<Column<Uint32Array>> {
  const result = (length > count ? engine.zeros : engine.reserve).call(engine, Uint32Array, length);
  await numberRows(engine, count, { result }, 1);
  return result as Column<Uint32Array>;
}

/** The row of `source` at each of the first `count` indices. NONE gives the word `missing`. */
export async function gather<T extends Words>(
  engine: Engine,
  source: Column<T>,
  indices: Column,
  { missing = NONE, count = indices.count } = {},
): Promise<Column<T>> {
  const { Type, width } = source;
  const result = engine.reserve(Type, count, width);
  await gatherRows(engine, count, { source, indices, result, width, word: missing }, 8 + 2 * width);
  return result;
}

/** Puts each row at its index, unless that is NONE. No index may occur twice. */
export async function scatter<T extends Words>(
  engine: Engine,
  rows: Column<T>,
  indices: Column,
  scattered = engine.reserve(rows.Type, indices.count, rows.width),
): Promise<Column<T>> {
  const { width } = rows;
  await scatterRows(engine, indices.count, { rows, indices, scattered, width }, 8 + 2 * width);
  return scattered;
}

/** For each index, its place among `indices`: the inverse of an order. */
export async function placesOf<T extends Words = Uint32Array>(
  engine: Engine,
  indices: Column,
  scattered = engine.reserve<Words>(Uint32Array, indices.count) as Column<T>,
): Promise<Column<T>> {
  await scatterPlaces(engine, indices.count, { indices, scattered });
  return scattered;
}
