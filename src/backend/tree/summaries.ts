import source from '../../../shaders/tree/summaries.wgsl?steps';
import type { Column } from '../columns/column.ts';
import { OPERATORS, type Operator } from '../columns/fold.ts';
import { defineSteps } from '../columns/step.ts';
import type { Engine } from '../engine.ts';
import { BLOCK, blockCount, leafSpan } from './layout.ts';

const { summarizeLeaves, summarizeLevels } = defineSteps(source);

/** Four levels in a dispatch. */
const FAN = 16;

/** A row for each node of the tree, with a word for each of `wanted`. The tags are in blocks. */
export async function summarize(
  engine: Engine,
  tags: Column,
  wanted: readonly (readonly [by: Operator, tag: number])[],
): Promise<Column<Uint32Array>> {
  const { count, width: tagCount } = tags;
  const [leaves, span, width] = [blockCount(count), leafSpan(count), wanted.length];
  const summaries = engine.reserve(Uint32Array, 2 * span, width);
  const packed = (digits: number[]): number => digits.reduceRight((word, digit) => 16 * word + digit, 0);
  const tagsOf = packed(wanted.map(([, tag]) => tag));
  const operators = packed(wanted.map(([by]) => OPERATORS[by]));
  const values = { tags, summaries, count, tagCount, width, tagsOf, operators, runLength: BLOCK };
  await summarizeLeaves(engine, leaves, values, BLOCK * width);
  for (let doneLeaves = 1; doneLeaves < span; doneLeaves *= FAN) {
    const topLeaves = Math.min(span, doneLeaves * FAN);
    await summarizeLevels(
      engine,
      Math.ceil(leaves / topLeaves),
      { ...values, doneLeaves, topLeaves },
      3 * FAN * width,
    );
  }
  return summaries;
}
