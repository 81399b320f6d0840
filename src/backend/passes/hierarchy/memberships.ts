import source from '../../../../shaders/hierarchy/memberships.wgsl?steps';
import { floatToBits } from '../../../math/float.ts';
import { labelGroups } from '../../columns/components.ts';
import { defineSteps } from '../../columns/step.ts';
import { tidied } from '../../engine.ts';
import type { Condensed } from './condense.ts';

const { findOwners, listSelected, weighMemberships } = defineSteps(source);

export interface Choice {
  /** For each cluster, the selected one that it is or lies in, or −1. */
  readonly owners: Int32Array;
  /** For each cluster, the distance at which membership is full. */
  readonly densest: Float32Array;
  /** If cluster 0 is selected, a point that leaves above this is noise. */
  readonly rootReach: number;
}

/** The bits of the greatest 32-bit float that is not above `distance`. */
function bitsAtMost(distance: number): number {
  return floatToBits(distance) - Number(Math.fround(distance) > distance);
}

/** Each point's label and its strength. `selected` starts with the cluster of each label. */
export const memberships = tidied(
  async (engine, { lastClusters, exits }: Condensed, { owners, densest, rootReach }: Choice) => {
    const { count } = exits;
    const groups = engine.reserve(Uint32Array, count);
    const selected = engine.zeros(Int32Array, owners.length);
    const probabilities = engine.reserve(Float32Array, count);
    const values = { lastClusters, exits, groups, probabilities, rootReach: bitsAtMost(rootReach) };
    await findOwners(engine, count, { ...values, owners: engine.upload(owners) });
    const { labels, clusterCount } = await labelGroups(engine, groups, groups, owners.length);
    await listSelected(engine, count, { groups, labels, selected });
    await weighMemberships(engine, count, { ...values, densest: engine.upload(densest) });
    return { labels, clusterCount, selected, probabilities };
  },
);
