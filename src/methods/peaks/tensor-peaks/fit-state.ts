// Fits a matrix product state to points, one site at a time, by descent on −mean ln amplitude².

import { MAX_BOND } from '../../../backend/passes/log-amplitudes.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { integer, number, type Resolved } from '../../../define/options.ts';
import { symmetricEigen } from '../../../math/linear-algebra.ts';
import { dot, rowsOf } from '../../../math/matrix.ts';
import {
  advance,
  type Encoded,
  logAmplitudesOnHost,
  type ProductState,
  type Site,
  selectEncoded,
} from '../../../math/product-state.ts';
import { normalize, qr } from '../../../math/qr.ts';
import type { Random } from '../../../math/random.ts';
import { mean } from '../../../math/statistics.ts';

export const trainingOptions = {
  bond: integer({ default: 8, min: 1, max: MAX_BOND, help: 'The bond dimension: the size of the matrices' }),
  maxIterations: integer({ default: 30, min: 1, help: 'The most sweeps of training, each there and back' }),
  learningRate: number({ default: 0.25, above: 0, max: 1, help: 'The size of a step of training' }),
  tolerance: number({ default: 1e-4, min: 0, help: 'Training stops when a sweep changes the loss by less' }),
  sampleSize: integer({ default: 20_000, min: 1, help: 'The most points that one state is trained on' }),
};
export type TrainingOptions = Resolved<typeof trainingOptions>;

const START_NOISE = 0.01;
const LEAST_AMPLITUDE = 1e-6;
/** The numbers that training may hold in its partial products: 256 MiB. */
const MAX_PARTIALS = 2 ** 25;

/** A state in training. Sites before its centre are left-orthogonal, and those after it right-orthogonal. */
interface Chain {
  readonly sites: Site[];
  readonly columns: Encoded;
  /** For each bond, each point's product of the sites on the side away from the centre. */
  readonly partials: Float64Array[];
}

/** Each value x, from 0 to 1 once `origin` is added, becomes (cos πx/2, sin πx/2). */
export function encodePoints({ data, count, dims }: PointSet, origin: Float64Array): Encoded {
  return Array.from(origin, (offset, column) => {
    const components = new Float64Array(2 * count);
    for (let point = 0; point < count; point++) {
      const angle = (Math.PI / 2) * (data[point * dims + column] + offset);
      components[2 * point] = Math.cos(angle);
      components[2 * point + 1] = Math.sin(angle);
    }
    return components;
  });
}

/** Near the product of the columns' mean vectors. */
function startingSites(columns: Encoded, bond: number, random: Random): Site[] {
  const bondAt = (cut: number): number => Math.min(bond, 2 ** cut, 2 ** (columns.length - cut));
  return columns.map((column, at) => {
    const [left, right] = [bondAt(at), bondAt(at + 1)];
    const entries = new Float64Array(2 * left * right).map(() => START_NOISE * (2 * random.uniform() - 1));
    const direction = new Float64Array(2);
    for (let i = 0; i < column.length; i++) direction[i & 1] += column[i];
    normalize(direction);
    [entries[0], entries[right]] = direction;
    return { left, right, entries };
  });
}

function mirrorSite({ left, right, entries }: Site): Site {
  const mirrored = new Float64Array(entries.length);
  for (let row = 0; row < 2 * left; row++) {
    for (let to = 0; to < right; to++)
      mirrored[(2 * to + (row & 1)) * left + (row >> 1)] = entries[row * right + to];
  }
  return { left: right, right: left, entries: mirrored };
}

/** The same chain from its other end, so that every sweep can run from left to right. */
function mirror({ sites, columns, partials }: Chain): Chain {
  return {
    sites: sites.map(mirrorSite).reverse(),
    columns: [...columns].reverse(),
    partials: [...partials].reverse(),
  };
}

/** Moves the centre from a site to the next, and leaves the state as it is but for its norm. */
function moveCenter(sites: Site[], at: number): void {
  const { q, r } = qr(sites[at].entries, sites[at].right);
  const { left, right, entries } = sites[at + 1];
  const width = 2 * right;
  const pushed = new Float64Array(entries.length);
  for (let row = 0; row < left; row++) {
    for (let inner = row; inner < left; inner++) {
      for (let i = 0; i < width; i++)
        pushed[row * width + i] += r[row * left + inner] * entries[inner * width + i];
    }
  }
  normalize(pushed);
  sites[at] = { ...sites[at], entries: q };
  sites[at + 1] = { left, right, entries: pushed };
}

/** One step against the gradient at the centre, where the state's norm is that of the site. */
function descend({ sites, columns, partials }: Chain, at: number, learningRate: number): void {
  const { left, right, entries } = sites[at];
  const [before, column, after] = [partials[at], columns[at], partials[at + 1]];
  const count = column.length / 2;
  const gradient = entries.map((entry) => 2 * entry);
  for (let point = 0; point < count; point++) {
    let amplitude = 0;
    for (let row = 0; row < 2 * left; row++) {
      let along = 0;
      for (let to = 0; to < right; to++) along += entries[row * right + to] * after[point * right + to];
      amplitude += before[point * left + (row >> 1)] * column[2 * point + (row & 1)] * along;
    }
    const pull = (amplitude < 0 ? -2 : 2) / count / Math.max(Math.abs(amplitude), LEAST_AMPLITUDE);
    for (let row = 0; row < 2 * left; row++) {
      const factor = pull * before[point * left + (row >> 1)] * column[2 * point + (row & 1)];
      for (let to = 0; to < right; to++) gradient[row * right + to] -= factor * after[point * right + to];
    }
  }
  const step = learningRate / Math.max(1, Math.sqrt(dot(gradient, gradient)));
  for (let i = 0; i < entries.length; i++) entries[i] -= step * gradient[i];
  normalize(entries);
}

/** Takes the centre from the first site to the last, training on the way if there is a rate, and turns round. */
function crossChain(chain: Chain, learningRate?: number): Chain {
  const { sites, columns, partials } = chain;
  if (learningRate && sites.length === 1) descend(chain, 0, learningRate);
  for (let at = 0; at < sites.length - 1; at++) {
    if (learningRate) descend(chain, at, learningRate);
    moveCenter(sites, at);
    partials[at + 1] = advance(partials[at], sites[at], columns[at]);
  }
  return mirror(chain);
}

/** A state of norm 1, with its centre at the first site. `afterSweep` is the chance to report or stop. */
export async function fitState(
  encoded: Encoded,
  { bond, maxIterations, learningRate, tolerance, sampleSize }: TrainingOptions,
  random: Random,
  afterSweep: (done: number) => Promise<void>,
): Promise<ProductState> {
  const count = encoded[0].length / 2;
  const size = Math.min(count, sampleSize, Math.ceil(MAX_PARTIALS / (encoded.length * bond)));
  const columns = size < count ? selectEncoded(encoded, random.sample(count, size)) : encoded;
  const partials = new Array<Float64Array>(columns.length + 1).fill(new Float64Array(size).fill(1));
  let chain = crossChain(mirror({ sites: startingSites(columns, bond, random), columns, partials }));
  let loss = Infinity;
  for (let sweep = 1; sweep <= maxIterations; sweep++) {
    chain = crossChain(crossChain(chain, learningRate), learningRate);
    await afterSweep(sweep / maxIterations);
    const previous = loss;
    loss = lossOf(logAmplitudesOnHost(chain.sites, columns));
    if (Math.abs(loss - previous) < tolerance) break;
  }
  return chain.sites;
}

export function lossOf(logAmplitudes: Float64Array): number {
  return -2 * mean(logAmplitudes);
}

/** The entanglement entropy between the two halves of the columns, for a state as `fitState` leaves it. */
export function entanglementEntropy(state: ProductState): number {
  const sites = [...state];
  const middle = sites.length >> 1;
  for (let at = 0; at < middle; at++) moveCenter(sites, at);
  const { left, right, entries } = sites[middle];
  const rows = rowsOf(entries, 2 * right);
  const { values } = symmetricEigen(
    rows.flatMap((row) => rows.map((other) => dot(row, other))),
    left,
  );
  return values.reduce(
    (entropy, share) => (share > 0 && share < 1 ? entropy - share * Math.log(share) : entropy),
    0,
  );
}
