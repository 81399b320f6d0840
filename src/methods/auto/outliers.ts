import { clusterMembers, type Partition } from '../../math/labels.ts';
import { mean, quantile } from '../../math/statistics.ts';
import { intrinsicDimension, type Neighborhoods } from './neighborhoods.ts';

/** An outlier's surroundings are this many times sparser than those of three quarters of its cluster. */
const SPARSER = 100;
const TYPICAL_SHARE = 0.75;
/** In many dimensions even that is a small step in distance, which an ordinary tail takes. */
const LEAST_STRETCH = 2.5;
const SAMPLE_SIZE = 1024;

/** 1 for each site that is a plain outlier. A pile of copies never is. */
export function findOutliers(
  { radii, inverseDimensions, masses, neighbors }: Neighborhoods,
  clusters: Partition,
): Uint8Array {
  const outliers = new Uint8Array(radii.length);
  for (const sites of clusterMembers(clusters)) {
    const stride = Math.ceil(sites.length / SAMPLE_SIZE);
    const sample = Float64Array.from(sites.filter((_, at) => at % stride === 0));
    const sampledRadii = sample.map((site) => radii[site]);
    const typical = quantile(sampledRadii, TYPICAL_SHARE);
    const dimension = intrinsicDimension(mean(sample.map((site) => inverseDimensions[site])));
    // Not below two dimensions, or on a line nothing would be far enough out.
    const limit = typical * Math.max(LEAST_STRETCH, SPARSER ** (1 / Math.max(2, dimension)));
    for (const site of sites) outliers[site] = Number(radii[site] > limit && masses[site] < neighbors.count);
  }
  return outliers;
}
