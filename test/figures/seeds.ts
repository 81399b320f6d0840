import { adjustedRandIndex } from '../../src/index.ts';

/** For `figures`: of the method's runs with the first seeds, the one of the median adjusted Rand index. */
export function medianOver(method, seedCount) {
  return async (rows, options, { truth }) => {
    const runs = [];
    for (let seed = 0; seed < seedCount; seed++) runs.push(await method(rows, { ...options, seed }));
    const score = ({ labels }) => adjustedRandIndex(labels, truth);
    return runs.sort((a, b) => score(a) - score(b))[seedCount >> 1];
  };
}
