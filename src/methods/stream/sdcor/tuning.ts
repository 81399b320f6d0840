import type { Engine } from '../../../backend/engine.ts';
import { farthestAlike } from '../../../backend/passes/farthest-alike.ts';
import { type PointSet, pairDistance, pointSet } from '../../../data/point-set.ts';
import { meansByLabel } from '../../../math/cluster-statistics.ts';
import { kneeOf } from '../../../math/knee.ts';
import { clusterSizes, type Partition } from '../../../math/labels.ts';
import type { Random } from '../../../math/random.ts';
import { clamp, mean, range, sum } from '../../../math/statistics.ts';
import { reaches, suggestRadius } from '../../../stages/graph/suggest-radius.ts';
import { type Density, denseClusters } from './density.ts';
import type { Options } from './options.ts';
import { type ShapeRule, shapesOf } from './shape.ts';

/** A distance below this share of the greatest is one between copies. */
const NEGLIGIBLE = 1e-6;
/** The knee is a distance between two points, and rounding must not decide whether they are neighbours. */
const MARGIN = 1 + 2 ** -18;
const SWARM = { particles: 10, rounds: 20, pull: 2, damping: 0.95, mostPoints: 50 };

async function kneeRadius(
  engine: Engine,
  sample: PointSet,
  minPoints: number,
  seed: number,
): Promise<number> {
  const all = await reaches(engine, sample, Math.min(minPoints, sample.count));
  const apart = all.filter((reach) => reach > NEGLIGIBLE * all[all.length - 1]);
  if (apart.length === 0) return suggestRadius(engine, sample, minPoints, seed);
  const upper = apart.subarray(apart.length >> 1);
  return MARGIN * upper[kneeOf(upper)];
}

/** The Davies-Bouldin index plus the CS index. */
async function overlap(engine: Engine, sample: PointSet, groups: Partition): Promise<number> {
  const { labels, clusterCount } = groups;
  const sizes = clusterSizes(groups);
  const centers = pointSet(Float32Array.from(meansByLabel(sample, groups)), sample.dims);
  const { indices, distances } = await farthestAlike(engine, sample, { labels });
  const radii = new Float64Array(clusterCount);
  let spans = 0;
  labels.forEach((label, row) => {
    radii[label] += pairDistance(sample, row, label, centers) / sizes[label];
    if (indices[row] >= 0) spans += distances[row] / sizes[label];
  });
  const worst = new Float64Array(clusterCount);
  const nearest = new Float64Array(clusterCount).fill(Infinity);
  for (let own = 0; own < clusterCount; own++) {
    for (let other = 0; other < clusterCount; other++) {
      if (other === own) continue;
      const gap = pairDistance(centers, own, other);
      worst[own] = Math.max(worst[own], (radii[own] + radii[other]) / gap);
      nearest[own] = Math.min(nearest[own], gap);
    }
  }
  return mean(worst) + spans / sum(nearest);
}

/** Lower for compact clusters that lie far apart and leave little noise, which counts as one more group. */
export async function densityCost(
  engine: Engine,
  sample: PointSet,
  density: Density,
  rule: ShapeRule,
): Promise<number> {
  const found = await denseClusters(engine, sample, density);
  const { labels, clusterCount } = found;
  const sizes = clusterSizes(found);
  const noise = sample.count - sum(sizes);
  if (clusterCount === 0 || noise === 0 || range(sizes)[0] <= sample.dims) return Infinity;
  if ((await shapesOf(engine, sample, found, rule)).some(({ singular }) => singular)) return Infinity;
  const groups = {
    labels: labels.map((label) => (label < 0 ? clusterCount : label)),
    clusterCount: clusterCount + 1,
  };
  return (await overlap(engine, sample, groups)) + noise / sample.count;
}

/** The cheapest place in a box that a particle swarm finds, or nothing if all its costs are infinite. */
async function swarm(
  box: [low: number, high: number][],
  costOf: (place: number[]) => Promise<number>,
  random: Random,
) {
  const particles = Array.from({ length: SWARM.particles }, () => {
    const place = box.map(([low, high]) => low + (high - low) * random.uniform());
    const velocity = box.map(([low, high]) => (high - low) * (2 * random.uniform() - 1));
    return { place, velocity, best: { place, cost: Infinity } };
  });
  let { best } = particles[0];
  for (let round = 0; round <= SWARM.rounds; round++) {
    for (const particle of particles) {
      if (round > 0) {
        const pull = (to: number[], axis: number): number =>
          SWARM.pull * random.uniform() * (to[axis] - particle.place[axis]);
        particle.velocity = particle.velocity.map(
          (speed, axis) =>
            SWARM.damping ** (round - 1) * speed + pull(particle.best.place, axis) + pull(best.place, axis),
        );
        particle.place = particle.place.map((value, axis) =>
          clamp(value + particle.velocity[axis], ...box[axis]),
        );
      }
      const tried = { place: particle.place, cost: await costOf(particle.place) };
      if (tried.cost < particle.best.cost) particle.best = tried;
      if (tried.cost < best.cost) best = tried;
    }
  }
  return best.cost < Infinity ? best.place : undefined;
}

/** DBSCAN's settings for the sample of `rowCount` rows: as given, or else by the knee or the swarm. */
export async function tuneDensity(
  engine: Engine,
  sample: PointSet,
  { rowCount, rule, random }: { rowCount: number; rule: ShapeRule; random: Random },
  options: Options,
): Promise<Density> {
  const logCount = Math.floor(Math.log(rowCount));
  const minPoints = options.minPoints ?? Math.min(sample.count, Math.max(4, 2 * sample.dims, logCount));
  if (options.radius !== undefined) return { radius: options.radius, minPoints };
  if (options.tuning === 'pso') {
    const fewest = options.minPoints ?? Math.max(2, logCount);
    const [low, high] = range(await reaches(engine, sample, Math.min(fewest, sample.count)));
    const densityAt = ([radius, points]: number[]): Density => ({
      radius: MARGIN * radius,
      minPoints: Math.ceil(points),
    });
    const share = 1 / (SWARM.particles * (SWARM.rounds + 1));
    const costOf = (place: number[]): Promise<number> =>
      engine.stage('particle', share, () => densityCost(engine, sample, densityAt(place), rule), 4);
    const found = await swarm(
      [
        [low, high],
        [fewest, options.minPoints ?? SWARM.mostPoints],
      ],
      costOf,
      random,
    );
    if (found) return densityAt(found);
    engine.warn('The swarm found no radius that gives both clusters and noise, so the knee was used.');
  }
  return { radius: await kneeRadius(engine, sample, minPoints, options.seed), minPoints };
}
