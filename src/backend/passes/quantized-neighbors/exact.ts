import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { sequence } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { hostPass } from '../../cpu/host-pass.ts';
import type { Engine } from '../../engine.ts';
import { otherSet, type RowSearch, searchByRows } from '../../search/by-rows.ts';
import { type Meeting, MOST_HOSTS, QuantizedVectors, suitsQuantizing, widthFor } from './vectors.ts';

/** Queries that go first, to show whether 16 bits are precise enough. With fewer, quantising would not pay. */
const PILOTS = 64;
/** What quantising saves grows with the references' values, and what a list costs with its length squared. */
const LEAST_VALUES_A_SQUARED_PLACE = 128;

/** Collects the neighbours that quantised vectors can prove, and gives the rows of the other queries. */
const settleByShortlists = hostPass(
  'shortlists',
  async (cpu, job: RowSearch<PointSet>, rows: Uint32Array) => {
    if (cpu.tuning.traversal) return rows;
    const { references, queries } = job;
    const { count } = references;
    const others = otherSet(queries);
    const neighbors = job.stateWords / 2;
    const quantized = new QuantizedVectors(cpu, widthFor(neighbors, references), references, others);
    await quantized.quantize(sequence(count + (others?.count ?? 0)), [0, 0]);

    // In a random order a list changes seldom, however the rows are sorted.
    const random = new Random(0);
    const offset = others ? count : 0;
    const start = queries ? count : 0;
    const end = start + rows.length;
    const order = new Uint32Array(end);
    order.set(random.shuffle(sequence(count)));
    if (queries) order.set(random.shuffle(rows.map((row) => row + offset)), start);

    await quantized.meet(order, [[start, start + PILOTS, 0, count]], !queries, [0, 0]);
    const pilots = await quantized.refine(order.subarray(start, start + PILOTS), neighbors, [0, 0]);
    if (pilots.unsure.length > PILOTS / 2) return rows;

    // Where all points ask, a pair is measured once for both of its ends.
    const meetings: Meeting[] = [];
    for (let host = start + PILOTS; host < end; host += MOST_HOSTS)
      meetings.push([host, Math.min(host + MOST_HOSTS, end), queries ? 0 : host, count]);
    await quantized.meet(order, meetings, !queries, [0, 0.95]);
    const { pairs, unsure } = await quantized.refine(
      rows.map((row) => row + offset),
      neighbors,
      [0.95, 1],
    );
    job.collect(pairs, rows);
    return unsure.map((point) => point - offset);
  },
);

export function shortlistsPay(
  engine: Engine,
  references: PointSet,
  count: number,
  others?: PointSet,
): boolean {
  const least = LEAST_VALUES_A_SQUARED_PLACE * widthFor(count, references) ** 2;
  return references.count * references.dims >= least && suitsQuantizing(engine, references, count, others);
}

/**
 * As `searchByRows` for the keep of neighbours, to the bit. In many columns the CPU shortlists by quantised vectors,
 * and searches only for the queries whose lists that leaves unproven.
 * Their states are collected twice.
 */
export async function searchNeighbors(engine: Engine, job: RowSearch<PointSet>): Promise<void> {
  const { references, queries, stateWords } = job;
  const others = otherSet(queries);
  if (!shortlistsPay(engine, references, stateWords / 2, others)) return searchByRows(engine, job);
  const rows = queries instanceof Uint32Array ? queries : sequence((queries ?? references).count);
  if (rows.length < PILOTS) return searchByRows(engine, job);
  const left = await settleByShortlists(engine, job, rows);
  if (left === rows) return searchByRows(engine, job);
  if (!others) return searchByRows(engine, { ...job, queries: left });
  const collect: RowSearch['collect'] = (states, places) =>
    job.collect(
      states,
      places.map((place) => left[place]),
    );
  return searchByRows(engine, { ...job, queries: selectRows(others, left), collect });
}
