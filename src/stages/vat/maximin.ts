import type { Engine } from '../../backend/engine.ts';
import { farthestFirst } from '../../backend/passes/farthest-first/farthest-first.ts';
import type { Maximin } from '../../backend/passes/farthest-first/maximin.ts';
import type { Random } from '../../math/random.ts';

/** Starts each tour at the point that is farthest from a random one, and so on the rim. */
export async function startOnRim(engine: Engine, maximin: Maximin, random: Random): Promise<void> {
  for (const tour of maximin.tours) maximin.startAt(tour, tour.members[random.below(tour.members.length)]);
  await farthestFirst(engine, maximin, 1);
  for (const tour of maximin.tours) maximin.startAt(tour, maximin.nextRow(tour) ?? tour.members[0]);
}

/** Random rows, ascending: each group's share of `size`, rounded up. On Maximin groups this is MMRS. */
export function stratifiedSample(groups: readonly Uint32Array[], size: number, random: Random): Uint32Array {
  const total = groups.reduce((count, { length }) => count + length, 0);
  const rows = groups.flatMap((group) =>
    Array.from(
      random.sample(group.length, Math.ceil((size * group.length) / total)),
      (place) => group[place],
    ),
  );
  return Uint32Array.from(rows).sort();
}
