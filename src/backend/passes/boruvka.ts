import source from '../../../shaders/boruvka.wgsl?steps';
import type { Column } from '../columns/column.ts';
import { countEach } from '../columns/components.ts';
import { select, WORTH_A_WAIT } from '../columns/fold.ts';
import { numbered, placesOf } from '../columns/move.ts';
import { readColumn } from '../columns/read.ts';
import { sortWords } from '../columns/sort.ts';
import { defineSteps } from '../columns/step.ts';
import { type Engine, tidied } from '../engine.ts';
import { search } from '../search/search.ts';
import type { PointIndex } from '../tree/point-index.ts';
import { jumpToRoots } from './forest-roots.ts';
import { lightestEdges } from './lightest-edges.ts';

const steps = defineSteps(source);

/** Lightest first, each edge from its lower row to its higher. */
export interface EdgeColumns {
  readonly from: Column<Int32Array>;
  readonly to: Column<Int32Array>;
  readonly distances: Column<Float32Array>;
}

/** All in tree order. */
export interface ForestStart {
  /** Exact lists of neighbours, which spare the first rounds their searches. They are used up. */
  readonly pairs?: Column;
  /** An edge then weighs the greatest of its key and these keys of its ends. */
  readonly cores?: Column;
  /** The position of each point's root, and how many roots there are, if some start out joined. */
  readonly joined?: { readonly components: Column; readonly count: number };
}

/** Below this many points, scouts save less than their search costs. */
const WORTH_SCOUTING = 4096;
/** Two doublings of a key, in its bits. */
const LOOK_AHEAD = 2 ** 24;
const ROOTS_IN_A_RUN = 64;
/** A round with nothing left to join costs less than a wait, so a device plays several unasked. */
const UNASKED_ROUNDS = { forEachDoubling: 0.8, later: 4 };

const PER_POINT = [
  'floors',
  'partners',
  'weights',
  'waits',
  'lightest',
  'lightestRows',
  'goals',
  'flags',
  'limits',
  'edgeWeights',
] as const;
type Forest = Record<
  (typeof PER_POINT)[number] | 'components' | 'cores' | 'sizes' | 'rows' | 'positions' | 'pairs' | 'edgeEnds',
  Column
> & {
  readonly width: number;
};

const searchForEdges = tidied(
  async (engine, index: PointIndex, forest: Forest, tallies: Column, isScouting: boolean) => {
    const { components, cores, limits, flags } = forest;
    // Dense tiles meet every point whatever the limit, and cannot pass over padding.
    const lookAhead = index.nodes ? LOOK_AHEAD : 0;
    await steps.flagAskers(engine, flags.count, { ...forest, tallies, isScouting, lookAhead });
    const askers = await select(engine, flags, index.nodes ? undefined : 'exact');
    const found = await search(engine, index, lightestEdges(components, cores, limits), Uint32Array, askers);
    await steps.offerFoundEdges(engine, askers.count, { ...forest, askers, found });
  },
);

/** Gives false if it `asks`, and finds one component left. */
const playRound = tidied(async (engine, index: PointIndex, forest: Forest, round: number, asks: boolean) => {
  const { count } = index.points;
  const tallies = engine.zeros(Uint32Array, 2);
  const values = { ...forest, tallies, count, runLength: ROOTS_IN_A_RUN, salt: round * count };
  const runs = Math.ceil(count / ROOTS_IN_A_RUN);
  await steps.startRound(engine, runs, values, ROOTS_IN_A_RUN);
  if (asks && (await readColumn(engine, tallies))[0] === 1) return false;
  await steps.offerKnownEdges(engine, count, values, 8 + forest.width);
  await steps.noteWaiting(engine, count, values, 4);
  await steps.countSettled(engine, runs, values, ROOTS_IN_A_RUN);
  if (count >= WORTH_SCOUTING) await searchForEdges(engine, index, forest, tallies, true);
  await searchForEdges(engine, index, forest, tallies, false);
  for (const step of [steps.chooseEdges, steps.aimRoots, steps.joinRoots, steps.keepEdges])
    await step(engine, count, values, 4);
  await jumpToRoots(engine, forest.components);
  await steps.addSizes(engine, count, values, 4);
  return true;
});

/** The minimum spanning tree; or, from given components, the lightest edges that join them all. */
export const boruvka = tidied(
  async (engine, index: PointIndex, { pairs, cores, joined }: ForestStart): Promise<EdgeColumns> => {
    const { points, rows, blocks, keys } = index;
    const { count, dims } = points;
    const components = joined?.components ?? (await numbered(engine, count));
    const forest = {
      ...Object.fromEntries(PER_POINT.map((name) => [name, engine.reserve(Uint32Array, count)])),
      components,
      cores: cores ?? engine.zeros(Uint32Array, count),
      sizes: await countEach(engine, components, count),
      rows,
      positions: await placesOf(engine, rows),
      pairs: pairs ?? engine.reserve(Uint32Array, count, 0),
      width: (pairs?.width ?? 0) / 2,
      edgeEnds: engine.reserve(Uint32Array, count, 2),
    } as Forest;
    await steps.startForest(engine, count, forest, 8 + 4 * forest.width);

    const waitsAnyway = engine.backend === 'cpu' || count > WORTH_A_WAIT || !index.nodes;
    const firstAsked = Math.ceil(UNASKED_ROUNDS.forEachDoubling * Math.log2(count));
    const asks = (round: number): boolean =>
      waitsAnyway || (round >= firstAsked && (round - firstAsked) % UNASKED_ROUNDS.later === 0);
    for (let round = 0; await playRound(engine, index, forest, round, asks(round)); ) round++;

    // Core distances make many ties. The shorter edge goes first, so that a point joins the nearer side.
    const edgeLengths = forest.limits;
    if (cores)
      await steps.measureEdges(
        engine,
        count,
        { ...forest, edgeLengths, blocks, dims, fold: keys.fold },
        8 * dims,
      );
    const { order } = await sortWords(
      engine,
      forest.edgeWeights,
      cores && (await sortWords(engine, edgeLengths)).order,
    );
    const edgeCount = (joined?.count ?? count) - 1;
    const [from, to] = [0, 1].map(() => engine.reserve(Int32Array, edgeCount));
    const distances = engine.reserve(Float32Array, edgeCount);
    await steps.listEdges(
      engine,
      edgeCount,
      { ...forest, order, lowRows: from, highRows: to, distances, ...keys.scale },
      32,
    );
    return { from, to, distances };
  },
);

/** Puts the key at one rank of each of these lists, which are of the points at `askers`, among the `cores`. */
export function takeCores(
  engine: Engine,
  found: Column,
  askers: Column,
  rank: number,
  cores: Column,
): Promise<void> {
  return steps.takeCores(engine, askers.count, { found, askers, rank, cores, width: found.width / 2 });
}

/** In row order. */
export async function coreDistancesOf(
  engine: Engine,
  { rows, keys }: PointIndex,
  cores: Column,
): Promise<Column<Float32Array>> {
  const distances = engine.reserve(Float32Array, rows.count);
  await steps.measureCores(engine, rows.count, { rows, cores, distances, ...keys.scale });
  return distances;
}
