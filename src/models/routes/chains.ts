import type { Engine } from '../../backend/engine.ts';
import { type Trips, tripAt } from '../../data/trips.ts';

export interface Transitions {
  /** For each step, the cluster whose trips take it. */
  readonly cluster: Uint32Array;
  /** The segment that it leaves. */
  readonly from: Uint32Array;
  /** The segment that it enters. */
  readonly to: Uint32Array;
  /** How many trips take it. */
  readonly count: Uint32Array;
}

/** In how many of a cluster's trips each segment occurs, and each step from one to the next. Plain data. */
export interface Counts {
  readonly visits: Record<'cluster' | 'segment' | 'count', Uint32Array>;
  readonly transitions: Transitions;
}

type Tally = Map<number, number>;

/** One cluster's use of one segment. */
interface Use {
  visits: number;
  readonly onward: Tally;
}

/** Log likelihoods that are this close are equal. */
const TIE = 1e-6;
const TRIPS_A_TICK = 1024;

function entryOf<Value>(map: Map<number, Value>, key: number, create: () => Value): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}

/** The key of the highest count, the lowest of equals; −1 if there is none. */
function commonest(tally: Tally | undefined, except = -1): number {
  let [best, most] = [-1, 0];
  for (const [key, count] of tally ?? [])
    if (key !== except && (count > most || (count === most && key < best))) [best, most] = [key, count];
  return best;
}

/** A commonest successor that the walk has not passed, so that a trip's way back does not end it; or −1. */
function wayOn({ onward }: Use, walk: ReadonlySet<number>): number {
  const most = onward.get(commonest(onward));
  return commonest(new Map([...onward].filter(([to, count]) => count === most && !walk.has(to))));
}

/** A Markov chain over the segments for each cluster. */
export class Chains {
  /** By segment, then by cluster. */
  private readonly uses = new Map<number, Map<number, Use>>();

  /** Trips with a negative label are left out. */
  static async count(engine: Engine, trips: Trips, labels: Int32Array): Promise<Chains> {
    const chains = new Chains();
    for (let trip = 0; trip < trips.count; trip++) {
      if (trip % TRIPS_A_TICK === 0) await engine.tick(trip / trips.count);
      if (labels[trip] >= 0) chains.add(tripAt(trips, trip), labels[trip]);
    }
    return chains;
  }

  static from({ visits, transitions }: Counts): Chains {
    const chains = new Chains();
    for (const [at, count] of visits.count.entries())
      chains.open(visits.segment[at], visits.cluster[at]).visits = count;
    for (const [at, count] of transitions.count.entries())
      chains.open(transitions.from[at], transitions.cluster[at]).onward.set(transitions.to[at], count);
    return chains;
  }

  get counts(): Counts {
    const visits = [...this.uses].flatMap(([segment, users]) =>
      Array.from(users, ([cluster, use]) => ({ cluster, segment, ...use })),
    );
    const steps = visits.flatMap(({ cluster, segment, onward }) =>
      Array.from(onward, ([to, count]) => ({ cluster, from: segment, to, count })),
    );
    const column = <Name extends string>(rows: Record<NoInfer<Name>, number>[], name: Name): Uint32Array =>
      Uint32Array.from(rows, (row) => row[name]);
    return {
      visits: {
        cluster: column(visits, 'cluster'),
        segment: column(visits, 'segment'),
        count: column(visits, 'visits'),
      },
      transitions: {
        cluster: column(steps, 'cluster'),
        from: column(steps, 'from'),
        to: column(steps, 'to'),
        count: column(steps, 'count'),
      },
    };
  }

  /**
   * The cluster under which a trip is likeliest, or −1 if none has seen all its steps. With `forgetful`,
   * the oldest segments are dropped until one has.
   */
  likeliest(trip: ArrayLike<number>, prior: boolean, forgetful = false): number {
    let fitting = Array.from(this.uses.get(trip[trip.length - 1]) ?? [], ([cluster, { visits }]) => ({
      cluster,
      atEnd: visits,
      atStart: visits,
      log: 0,
    }));
    for (let at = trip.length - 2; at >= 0 && fitting.length > 0; at--) {
      const users = this.uses.get(trip[at]);
      const longer: typeof fitting = [];
      for (const { cluster, atEnd, log } of fitting) {
        const use = users?.get(cluster);
        const steps = use?.onward.get(trip[at + 1]);
        if (use && steps)
          longer.push({ cluster, atEnd, atStart: use.visits, log: log + Math.log(steps / use.visits) });
      }
      if (longer.length === 0 && forgetful) break;
      fitting = longer;
    }
    const scores = fitting.map(({ atStart, log }) => log + (prior ? Math.log(atStart) : 0));
    const highest = scores.reduce((most, score) => Math.max(most, score), -Infinity);
    return commonest(
      new Map(
        fitting.filter((_, at) => scores[at] >= highest - TIE).map(({ cluster, atEnd }) => [cluster, atEnd]),
      ),
    );
  }

  /** Where a cluster's trips most often go from a segment, or else all trips; never to `previous`. −1 for nowhere. */
  successor(cluster: number, segment: number, previous?: number): number {
    const users = this.uses.get(segment);
    const own = commonest(users?.get(cluster)?.onward, previous);
    if (own >= 0) return own;
    const together: Tally = new Map();
    for (const { onward } of users?.values() ?? [])
      for (const [to, count] of onward) together.set(to, (together.get(to) ?? 0) + count);
    return commonest(together, previous);
  }

  /** The most travelled walk over a cluster's frequent segments, or else its longest trip. */
  representative(cluster: number, trips: readonly Uint32Array[], minSupport: number): ArrayLike<number> {
    const frequentUse = (segment: number): Use | undefined => {
      const use = this.uses.get(segment)?.get(cluster);
      return use && use.visits >= minSupport * trips.length ? use : undefined;
    };
    let best: ArrayLike<number> = trips.reduce((longest, trip) =>
      trip.length > longest.length ? trip : longest,
    );
    let highest = -1;
    for (const start of Uint32Array.from(new Set(trips.map(([first]) => first))).sort()) {
      let use = frequentUse(start);
      if (!use) continue;
      const walk = new Set([start]);
      let score = 0;
      for (let next = wayOn(use, walk); next >= 0; next = wayOn(use, walk)) {
        const following = frequentUse(next);
        if (!following) break;
        score += use.onward.get(next) ?? 0;
        walk.add(next);
        use = following;
      }
      if (score > highest) [best, highest] = [[...walk], score];
    }
    return best;
  }

  private open(segment: number, cluster: number): Use {
    return entryOf(
      entryOf(this.uses, segment, () => new Map<number, Use>()),
      cluster,
      () => ({ visits: 0, onward: new Map() }),
    );
  }

  /** A trip that passes a segment or takes a step twice counts once. */
  private add(trip: Uint32Array, cluster: number): void {
    const taken = new Map<number, number[]>();
    trip.forEach((segment, at) => {
      const use = this.open(segment, cluster);
      if (!taken.has(segment)) use.visits++;
      const steps = entryOf(taken, segment, () => []);
      const next = trip[at + 1];
      if (next === undefined || steps.includes(next)) return;
      steps.push(next);
      use.onward.set(next, (use.onward.get(next) ?? 0) + 1);
    });
  }
}
