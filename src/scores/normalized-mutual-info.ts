import { choice, type Given, resolveOptions } from '../define/options.ts';
import { clamp, sum } from '../math/statistics.ts';
import { contingency, type Labels } from './contingency.ts';

const AVERAGES = {
  arithmetic: (first: number, second: number) => (first + second) / 2,
  geometric: (first: number, second: number) => Math.sqrt(first * second),
  min: Math.min,
  max: Math.max,
};

export const mutualInfoOptions = {
  average: choice(['arithmetic', 'geometric', 'min', 'max'], {
    default: 'arithmetic',
    help: 'Which mean of the two entropies divides the mutual information',
  }),
};

/** Mutual information over a mean of the two entropies: 1 for the same partition, 0 for independent ones. */
export function normalizedMutualInfo(
  labels: Labels,
  truth: Labels,
  options?: Given<typeof mutualInfoOptions>,
): number {
  const { average } = resolveOptions('normalizedMutualInfo', mutualInfoOptions, options);
  const { count, firstSizes, secondSizes, cells } = contingency(labels, truth);
  if (cells.length === firstSizes.length && cells.length === secondSizes.length) return 1;
  const entropy = (sizes: number[]): number => sum(sizes.map((size) => size * Math.log(count / size)));
  const shared = sum(
    cells.map(
      ({ first, second, size }) =>
        size * Math.log((size * count) / (firstSizes[first] * secondSizes[second])),
    ),
  );
  const most = AVERAGES[average](entropy(firstSizes), entropy(secondSizes));
  return most > 0 ? clamp(shared / most, 0, 1) : 0;
}
