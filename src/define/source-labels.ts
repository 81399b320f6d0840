import type { Engine } from '../backend/engine.ts';
import { optionError } from '../data/errors.ts';
import type { Frame } from '../data/frame.ts';
import { requireRoom } from '../data/limits.ts';
import type { PointSet } from '../data/point-set.ts';
import { restoreRows } from '../data/restore.ts';
import { custom } from './options.ts';
import type { ChunkPlace, SourceReader } from './source-reader.ts';

/** If it gives a promise, the next chunk waits for it. */
export type LabelSink = (labels: Int32Array, place: ChunkPlace) => unknown;

export const onLabelsOption = custom({
  kind: 'runtime',
  help: `Called with each chunk's labels and { firstRow, chunk }; the result's own "labels" is then empty`,
  expects: 'a function',
  accepts: (value): value is LabelSink => typeof value === 'function',
});

/** A source's labels that go to `onLabels` are never all at hand. */
export function refuseBothSinks({
  labelBuffer,
  onLabels,
}: {
  labelBuffer?: GPUBuffer;
  onLabels?: LabelSink;
}): void {
  if (labelBuffer && onLabels)
    throw optionError('labelBuffer', 'cannot be given with "onLabels" and a source');
}

/** Points that are all in memory are one chunk. */
export async function deliverWhole<Result extends { readonly labels: Int32Array }>(
  result: Result,
  chunk: unknown,
  onLabels?: LabelSink,
): Promise<Result> {
  if (!onLabels) return result;
  await onLabels(result.labels, { firstRow: 0, chunk });
  return { ...result, labels: new Int32Array(0) };
}

/** A pass that labels every row of a source. It gives the labels, or none if `onLabels` has had them. */
export async function labelSource(
  { engine, source }: { readonly engine: Engine; readonly source: SourceReader },
  frame: Frame,
  label: (points: PointSet) => Promise<Int32Array>,
  onLabels?: LabelSink,
): Promise<Int32Array> {
  const requireRoomFor = (rows = 0): void =>
    requireRoom('The labels', 4 * rows, 'Take them a chunk at a time with "onLabels".');
  if (!onLabels) requireRoomFor(source.rowCount);
  const held: { labels: Int32Array; firstRow: number }[] = [];
  await source.eachPlaced(engine, frame, async (placed) => {
    const { points, firstRow, chunk, rowCount } = placed;
    const found = points.count > 0 ? await label(points) : new Int32Array(0);
    const { labels } = restoreRows({ labels: found }, { labels: 'perPoint' }, placed);
    if (onLabels) {
      source.hasDelivered = true;
      await onLabels(labels, { firstRow, chunk });
    } else {
      requireRoomFor(firstRow + rowCount);
      held.push({ labels, firstRow });
    }
  });
  const all = new Int32Array(onLabels ? 0 : (source.rowCount ?? 0));
  for (const { labels, firstRow } of held) all.set(labels, firstRow);
  return all;
}
