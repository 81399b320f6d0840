import type { Column } from '../../backend/columns/column.ts';
import type { Labeling } from '../../backend/columns/components.ts';
import { asBytes } from '../../backend/columns/fold.ts';
import { type AnyPoints, isResident } from '../../backend/columns/points.ts';
import { tidied } from '../../backend/engine.ts';
import { gridComponents } from '../../backend/passes/grid-components/grid-components.ts';
import { findMembers, radiusComponents } from '../../backend/passes/radius-components.ts';
import { indexPoints } from '../../backend/tree/point-index.ts';

export interface Neighborhood {
  readonly radius: number;
  readonly minPoints: number;
}

export interface CoreLabeling extends Labeling {
  /** A byte for each row, for `unpackBytes`: 1 for a core point. */
  readonly core: Column<Uint32Array>;
}

/** The most passes that `coreComponents` makes. */
export const CORE_PASSES = 3;

/** DBSCAN: the `radiusComponents` whose members are the core points. */
export const coreComponents = tidied(
  async (
    engine,
    points: AnyPoints,
    { radius, minPoints }: Neighborhood,
    weights?: Float64Array,
  ): Promise<CoreLabeling> => {
    // The grid counts points, but sums no weights.
    const onGrid =
      !weights && !isResident(points) && (await gridComponents(engine, points, { radius, minPoints }));
    if (onGrid) {
      const { labels, clusterCount, members } = onGrid;
      return {
        labels: engine.upload(labels),
        clusterCount: engine.upload(Uint32Array.of(clusterCount)),
        core: engine.upload(new Uint32Array(members.buffer)),
      };
    }
    const index = await indexPoints(engine, points);
    const members = await findMembers(engine, index, radius, minPoints, weights);
    const { isMember, ...labeling } = await radiusComponents(engine, index, radius, members);
    return { ...labeling, core: await asBytes(engine, isMember) };
  },
);
