import source from '../../../shaders/columns/sort.wgsl?steps';
import { clamp } from '../../math/statistics.ts';
import { type Engine, tidied } from '../engine.ts';
import type { Column } from './column.ts';
import { prefixSums } from './fold.ts';
import { gather, numbered } from './move.ts';
import { defineSteps } from './step.ts';

const { makeKeys, countDigits, moveByDigit } = defineSteps(source);

const DIGIT_BITS = 8;
const DIGITS = 2 ** DIGIT_BITS;
/** A run's counters cost as much as this many of its keys. */
const SHORTEST_RUN = DIGITS;
const LONGEST_RUN = 4096;

export interface Sorted {
  readonly keys: Column<Uint32Array>;
  /** The index of each. */
  readonly order: Column<Uint32Array>;
}

/** Sorts words, least first. Equal ones keep their order in `ties`, or else that of their indices. */
export const sortWords = tidied(async (engine, words: Column, ties?: Column): Promise<Sorted> => {
  const { count } = words;
  const runLength = clamp(2 ** Math.floor(Math.log2(count / engine.parallelism)), SHORTEST_RUN, LONGEST_RUN);
  const runs = Math.ceil(count / runLength);
  const counters = engine.reserve(Uint32Array, runs, DIGITS);
  const counts = engine.reserve(Uint32Array, runs * DIGITS);
  const turns = [0, 1].map(() => ({
    keys: engine.reserve(Uint32Array, count),
    order: engine.reserve(Uint32Array, count),
  }));
  if (count === 0) return turns[0];
  let keys = ties ? await gather(engine, words, ties) : words;
  let items = ties ?? (await numbered(engine, count));
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    const [{ keys: sortedKeys, order: sortedItems }] = turns.reverse();
    const values = { keys, items, counters, counts, sortedKeys, sortedItems, runLength, count, runs, shift };
    await countDigits(engine, runs, values, 3 * (runLength + DIGITS));
    await engine.tidy(async (engine) => {
      const starts = (await prefixSums(engine, counts)).sums;
      await moveByDigit(engine, runs, { ...values, starts }, 8 * runLength);
    });
    [keys, items] = [sortedKeys, sortedItems];
  }
  return turns[0];
});

/** A column for `orderOfFloats`. */
export function uploadFloats(engine: Engine, values: Float32Array | Float64Array): Column {
  const width = values.BYTES_PER_ELEMENT / 4;
  return engine.upload(new Uint32Array(values.buffer, values.byteOffset, width * values.length), width);
}

/** The indices in the order of floats, equal ones by index. Rows of two words are 64-bit floats. */
export const orderOfFloats = tidied(
  async (engine: Engine, values: Column, way: 'ascending' | 'descending') => {
    const { count, width } = values;
    const made = engine.reserve(Uint32Array, count);
    const sortBy = async (word: number, ties?: Column): Promise<Column<Uint32Array>> => {
      const signBit = word === width - 1 ? 2 ** 31 : 0;
      await makeKeys(engine, count, { values, made, width, word, signBit, descends: way === 'descending' });
      return (await sortWords(engine, made, ties)).order;
    };
    return width === 2 ? sortBy(1, await sortBy(0)) : sortBy(0);
  },
);
