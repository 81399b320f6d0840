import type { Engine } from '../../../backend/engine.ts';
import { allDistances } from '../../../backend/passes/all-distances.ts';
import { farthestFirst } from '../../../backend/passes/farthest-first/farthest-first.ts';
import { Maximin } from '../../../backend/passes/farthest-first/maximin.ts';
import type { Frame } from '../../../data/frame.ts';
import { joinRows, sliceRows } from '../../../data/pieces.ts';
import { type PointSet, pairKey, pointSet } from '../../../data/point-set.ts';
import { Random } from '../../../math/random.ts';
import { range } from '../../../math/statistics.ts';
import { HeldPoints } from './held-points.ts';
import type { Sampling } from './options.ts';

/** Points go by their number in the whole stream. */
export interface Choices {
  /** The Maximin points, by rank. */
  readonly chosen: readonly number[];
  /** Ascending. */
  readonly sample: readonly number[];
  /** The sampled point at which the VAT order starts, so that the blocks of the image keep their places. */
  readonly anchor: number;
}

/** What a chunk will change. `groups` is for the points up to `end`: all of them after a repair, else the new ones. */
export interface Step {
  readonly first: number;
  readonly end: number;
  readonly chosen: readonly number[];
  readonly groups: Int32Array;
}

export interface Turnover {
  /** How many points joined the sample. */
  readonly added: number;
  /** How many points left the sample. */
  readonly removed: number;
  /** The first rank whose Maximin point was replaced or is new, if any. */
  readonly changedAt?: number;
}

const DISTANCES_AT_A_TIME = 2 ** 22;

/** The row that is nearest to the one point of `from`, or farthest from it. */
function extremeRow(from: PointSet, points: PointSet, which: 'nearest' | 'farthest'): number {
  const keys = Array.from({ length: points.count }, (_, row) => pairKey(from, 0, row, points));
  const [least, greatest] = range(keys);
  return keys.indexOf(which === 'nearest' ? least : greatest);
}

/** The group of each new point, or nothing if one of them would have been a Maximin point. */
async function groupsUnlessFar(engine: Engine, fresh: PointSet, chosen: PointSet, wanted: number) {
  const { count } = chosen;
  const groups = new Int32Array(fresh.count);
  const size = Math.ceil(DISTANCES_AT_A_TIME / count);
  for (let first = 0; first < fresh.count; first += size) {
    const batch = sliceRows(fresh, first, first + size);
    // The chosen points go first, so that their radii are rounded as the new distances are.
    const distances = await allDistances(engine, joinRows([chosen, batch]), chosen);
    const radii = new Float32Array(count + 1).map(
      (_, rank) => range(distances.subarray(rank * count, rank * count + rank))[0],
    );
    // A rank that is still vacant goes to any point at a new place.
    radii[count] = count < wanted ? 0 : Infinity;
    for (let row = 0; row < batch.count; row++) {
      for (let rank = 0, near = Infinity; rank < count; rank++) {
        const distance = distances[(count + row) * count + rank];
        if (distance < near) {
          near = distance;
          groups[first + row] = rank;
        }
        if (near > radii[rank + 1]) return undefined;
      }
    }
  }
  return groups;
}

/** `quota` of a group's members, among them as many of `kept` as fit. */
function refill(kept: number[], members: readonly number[], quota: number, random: Random): number[] {
  if (kept.length >= quota) return Array.from(random.sample(kept.length, quota), (place) => kept[place]);
  const taken = new Set(kept);
  while (taken.size < quota) taken.add(members[random.below(members.length)]);
  return [...taken];
}

/** A Maximin-stratified sample that follows a stream. Work that can fail is in `plan`; only `commit` changes it. */
export class Sampler {
  readonly sampling: Sampling;
  readonly frame: Frame;
  readonly held: HeldPoints;
  choices: Choices;
  /** The held points of each group, ascending. */
  private members: number[][] = [];

  constructor(sampling: Sampling, frame: Frame, held?: HeldPoints, choices?: Choices) {
    this.sampling = sampling;
    this.frame = frame;
    const none = pointSet(new Float32Array(0), frame.origin.length, frame.metric);
    this.held = held ?? new HeldPoints(none, new Int32Array(0), 0);
    this.choices = choices ?? { chosen: [], sample: [], anchor: 0 };
    this.enroll(this.held.first);
  }

  async plan(engine: Engine, chunk: PointSet): Promise<Step> {
    const { held } = this;
    const { window = Infinity, maximinCount, seed } = this.sampling;
    const { chosen } = this.choices;
    held.stage(chunk);
    const end = held.end + chunk.count;
    const first = Math.max(held.first, end - window);
    // A chunk that outnumbers the older points will hardly leave their choices standing.
    if (chunk.count < held.end - first && chosen.every((point) => point >= first)) {
      const groups = await groupsUnlessFar(engine, chunk, held.select(chosen), maximinCount);
      if (groups) return { first, end, chosen, groups };
    }
    const maximin = new Maximin(held.points(first, end));
    const [tour] = maximin.tours;
    const start = chosen[0] ?? first + new Random(seed).below(end - first);
    maximin.startAt(tour, (start < first ? end - 1 : start) - first);
    await farthestFirst(engine, maximin, maximinCount);
    return {
      first,
      end,
      chosen: tour.chosen.map((row) => first + row),
      groups: maximin.ranks.subarray(0, end - first),
    };
  }

  commit({ first, end, chosen, groups }: Step): Turnover {
    const { held, choices: before } = this;
    const from = end - groups.length;
    Object.assign(held, { first, end });
    held.groups(from).set(groups);
    if (from === first) this.members = [];
    this.enroll(from);
    for (const members of this.members) {
      const oldest = members.findIndex((point) => point >= first);
      members.splice(0, oldest);
    }
    const sample = this.resample();
    const now = new Set(sample);
    const survivors = before.sample.filter((point) => now.has(point));
    this.choices = { chosen, sample, anchor: this.nextAnchor(survivors, sample) };
    const changedAt = chosen.findIndex((point, rank) => point !== before.chosen[rank]);
    return {
      added: sample.length - survivors.length,
      removed: before.sample.length - survivors.length,
      ...(changedAt >= 0 && { changedAt }),
    };
  }

  private enroll(from: number): void {
    const groups = this.held.groups(from);
    for (let row = 0; row < groups.length; row++) {
      while (this.members.length <= groups[row]) this.members.push([]);
      this.members[groups[row]].push(from + row);
    }
  }

  private resample(): number[] {
    const { held, sampling } = this;
    // Keyed by the place in the stream, so a saved state needs no generator.
    const random = new Random(sampling.seed, held.end, Math.floor(held.end / 2 ** 32));
    const kept = this.members.map((): number[] => []);
    for (const point of this.choices.sample) if (point >= held.first) kept[held.groupOf(point)].push(point);
    return this.members
      .flatMap((members, group) => {
        const quota = Math.ceil((sampling.sampleSize * members.length) / (held.end - held.first));
        return quota >= members.length ? members : refill(kept[group], members, quota, random);
      })
      .sort((a, b) => a - b);
  }

  /** The survivor that is nearest to the last anchor; at first, a point on the rim. */
  private nextAnchor(survivors: readonly number[], sample: readonly number[]): number {
    const { held } = this;
    const { anchor } = this.choices;
    if (survivors.includes(anchor)) return anchor;
    if (survivors.length > 0)
      return survivors[extremeRow(held.select([anchor]), held.select(survivors), 'nearest')];
    return sample[extremeRow(held.select([sample[0]]), held.select(sample), 'farthest')];
  }
}
