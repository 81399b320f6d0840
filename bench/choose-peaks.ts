// The time that a new choice of peaks takes on a million points: npm run script -- bench/choose-peaks.ts
import { choosePeaks, densityPeaks } from '../src/index.ts';
import { generators } from './generators.ts';

const COUNT = 1_000_000;
const REPEATS = 9;

const peaks = await densityPeaks(generators.cloud(COUNT), {
  k: 50,
  density: 'knn',
  neighbors: 16,
  backend: 'cpu',
});
const rules = {
  'a count': { k: 80 },
  thresholds: { centers: { minDensity: 0.5, minDelta: 2 } },
  'listed rows': { centers: peaks.centers.subarray(0, 40) },
};

console.log(`choosePeaks on ${COUNT.toLocaleString('en')} points, in milliseconds of CPU time`);
for (const [name, rule] of Object.entries(rules)) {
  const times = Array.from({ length: REPEATS }, () => {
    const before = process.cpuUsage();
    choosePeaks(peaks, rule);
    const { user, system } = process.cpuUsage(before);
    return Math.round((user + system) / 1000);
  });
  const [first] = times;
  times.sort((a, b) => a - b);
  console.log(`by ${name}: median ${times[REPEATS >> 1]}, first ${first}, slowest ${times[REPEATS - 1]}`);
}
