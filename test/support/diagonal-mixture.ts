import { Random } from '../../src/math/random.ts';

/** The mixtures of Rathore's thesis: shares 1:2:1, means −gap, 0 and gap in every column, spreads 1, 2, 3. */
export function diagonalMixture(count, dims, gap) {
  const random = new Random(0);
  const truth = Array.from({ length: count }, (_, row) => [0, 1, 1, 2][row % 4]);
  const data = new Float32Array(count * dims).map((_, at) => {
    const component = truth[Math.floor(at / dims)];
    return gap * (component - 1) + (component + 1) * random.normal();
  });
  return { points: { data, dims }, truth };
}
