import type { PointSet } from '../../data/point-set.ts';
import { asFloats } from '../../math/float.ts';
import { filled } from '../columns/move.ts';
import { readColumn } from '../columns/read.ts';
import { tidied } from '../engine.ts';
import { measureLists, paddedPoints } from './measure-lists.ts';

/** Some rows, each to be measured against candidates of its own. */
export interface Sweep {
  /** Rows that share candidates should follow each other, for the cache's sake. */
  readonly rows: Uint32Array;
  /** How much of the pass is done once this sweep is. */
  readonly done: number;
  /** Writes the candidates of `rows[place]`, at most one for each point, from `start` on. Gives their end. */
  list(place: number, candidates: Uint32Array, start: number): number;
  /** Takes their keys, as `Keys` converts them. Later rows may have been listed by then. */
  collect(place: number, candidates: Uint32Array, keys: Float32Array, start: number, end: number): void;
}

const BATCH_PAIRS = { gpu: 2 ** 20, cpu: 2 ** 16 };

/** As `measureLists`, for pairs that the host lists and collects. */
export const measureCandidates = tidied(async (engine, points: PointSet, sweeps: Iterable<Sweep>) => {
  const padded = await paddedPoints(engine, points);
  const size = BATCH_PAIRS[engine.backend];
  const room = size + 4 * Math.ceil(points.count / 4);
  // Candidates in fours, each four with the row that it is measured from.
  const [owners, candidates] = [new Uint32Array(room / 4), new Uint32Array(room)];
  const counts = await filled(engine, Uint32Array, room / 4, 4);
  const ends = new Uint32Array(points.count);
  const measure = (length: number): Promise<Uint32Array> =>
    engine.tidy(async (scope) => {
      const keys = scope.reserve(Uint32Array, length / 4, 4);
      await measureLists(scope, padded, {
        owners: scope.upload(owners.subarray(0, length / 4)),
        candidates: scope.upload(candidates.subarray(0, length), 4),
        counts,
        keys,
      });
      return readColumn(scope, keys);
    });
  let done = 0;
  for (const sweep of sweeps) {
    const { rows } = sweep;
    for (let listed = 0, collected = 0; listed < rows.length; ) {
      let length = 0;
      for (; listed < rows.length && length < size; listed++) {
        let end = sweep.list(listed, candidates, length);
        ends[listed] = end;
        while (end % 4 !== 0) candidates[end++] = rows[listed];
        for (; length < end; length += 4) owners[length / 4] = rows[listed];
      }
      const keys = length > 0 ? asFloats(await measure(length)) : new Float32Array();
      for (let start = 0; collected < listed; collected++) {
        sweep.collect(collected, candidates, keys, start, ends[collected]);
        start = 4 * Math.ceil(ends[collected] / 4);
      }
      await engine.tick(done + ((sweep.done - done) * listed) / rows.length);
    }
    done = sweep.done;
  }
});
