import { dot } from '../../math/matrix.ts';
import { across, norm, normalized, plus, times } from '../../math/vector.ts';
import type { Search } from './survey.ts';

export interface Evaluation {
  readonly direction: Float64Array;
  readonly value: number;
  /** At right angles to the direction. */
  readonly gradient: Float64Array;
}

export interface Stopping {
  readonly maxIterations: number;
  /** The least fall in value that is worth another step. */
  readonly tolerance: number;
}

interface Curvature {
  readonly move: Float64Array;
  readonly change: Float64Array;
  readonly product: number;
}

const MEMORY = 10;
const FIRST_STEP = 0.1;
const LONGEST_STEP = 0.5;
const MOST_HALVINGS = 12;
const SUFFICIENT_FALL = 1e-4;
const LEAST_GRADIENT = 1e-7;
const LEAST_CURVATURE = 1e-12;

/** The two loops of L-BFGS. `history` has the newest first. */
function quasiNewtonStep(gradient: Float64Array, history: readonly Curvature[]): Float64Array {
  let step = times(gradient, -1);
  const shares = history.map(({ move, change, product }) => {
    const share = dot(move, step) / product;
    step = plus(step, -share, change);
    return share;
  });
  const [newest] = history;
  step = times(step, newest ? newest.product / norm(newest.change) ** 2 : FIRST_STEP / norm(gradient));
  for (let age = history.length - 1; age >= 0; age--) {
    const { move, change, product } = history[age];
    step = plus(step, shares[age] - dot(change, step) / product, move);
  }
  return step;
}

/** Minimises a function of directions of length 1, by L-BFGS with a halving line search. */
export function* descendOnSphere<E extends Evaluation>(
  start: Float64Array,
  evaluate: (direction: Float64Array) => Search<E>,
  { maxIterations, tolerance }: Stopping,
): Search<E> {
  let current = yield* evaluate(start);
  let history: Curvature[] = [];
  for (let iteration = 0; iteration < maxIterations; iteration++) {
    const { direction, value, gradient } = current;
    if (!(norm(gradient) >= LEAST_GRADIENT)) break;
    const step = across(quasiNewtonStep(gradient, history), direction);
    const promised = SUFFICIENT_FALL * Math.abs(dot(gradient, step));
    let share = Math.min(1, LONGEST_STEP / norm(step));
    let next: E | undefined;
    for (let halvings = 0; !next && halvings <= MOST_HALVINGS; halvings++, share /= 2) {
      const trial = yield* evaluate(normalized(plus(direction, share, step)));
      if (trial.value <= value - share * promised) next = trial;
    }
    if (!next) break;
    const move = plus(next.direction, -1, direction);
    const change = plus(next.gradient, -1, gradient);
    const product = dot(move, change);
    if (product > LEAST_CURVATURE) history = [{ move, change, product }, ...history].slice(0, MEMORY);
    current = next;
    if (value - next.value < tolerance) break;
  }
  return current;
}
