import type { Engine } from '../../../backend/engine.ts';
import { weightedMoments } from '../../../backend/passes/linear/moments.ts';
import { project } from '../../../backend/passes/linear/project.ts';
import { type PointSet, pointSet } from '../../../data/point-set.ts';
import { columnVariances, meansByLabel } from '../../../math/cluster-statistics.ts';
import { dot, rowsOf } from '../../../math/matrix.ts';
import type { Random } from '../../../math/random.ts';
import { range } from '../../../math/statistics.ts';
import type { Encoder } from '../../../models/encoded.ts';

const STEPS = 300;
const ADAM = { rate: 0.01, meanDecay: 0.9, squareDecay: 0.999, epsilon: 1e-8 };

/** The parts of one array of parameters, as views. Both matrices have a row for each unit. */
export function layersOf(parameters: Float64Array, columns: number, units: number) {
  const size = units * columns;
  return {
    matrices: parameters.subarray(0, 2 * size),
    encoding: parameters.subarray(0, size),
    decoding: parameters.subarray(size, 2 * size),
    codeBiases: parameters.subarray(2 * size, 2 * size + units),
    outputBiases: parameters.subarray(2 * size + units),
  };
}

/** For each of the `width` columns of `factors`, which it overwrites, Σ factor × point over centred points. */
async function sumsOfPoints(
  engine: Engine,
  points: PointSet,
  factors: Float64Array,
  width: number,
): Promise<Float64Array> {
  // The pass takes shares above zero. Adding a constant changes no sum, since the points sum to zero.
  const [low, high] = range(factors);
  const span = high - low || 1;
  for (let at = 0; at < factors.length; at++) factors[at] = (factors[at] - low) / span + 2 ** -10;
  const { weights, means } = await weightedMoments(engine, points, {
    centers: new Float32Array(width * points.dims),
    covariance: 'diagonal',
    memberships: factors,
  });
  return means.map((mean, at) => span * mean * weights[Math.floor(at / points.dims)]);
}

/**
 * The gradient of the mean squared error, for centred points. The outputs are never formed: the error
 * enters only through its products with the decoder's rows and with the codes.
 */
export async function errorGradient(
  engine: Engine,
  points: PointSet,
  parameters: Float64Array,
  units: number,
): Promise<Float64Array> {
  const { count, dims: columns } = points;
  const { matrices, decoding, codeBiases, outputBiases } = layersOf(parameters, columns, units);
  const decoders = rowsOf(decoding, columns);
  const overlaps = Float64Array.from(
    decoders.flatMap((first) => decoders.map((second) => dot(first, second))),
  );
  const offsets = decoders.map((decoder) => dot(decoder, outputBiases));
  const gradient = new Float64Array(parameters.length);
  const slopes = layersOf(gradient, columns, units);

  const products = await project(engine, points, matrices);
  // For each point, the slope of the error at each unit's input, and then minus its code.
  const factors = new Float64Array(products.length);
  const [code, codeSums] = [new Float64Array(units), new Float64Array(units)];
  const codeProducts = new Float64Array(units * units);
  for (let at = 0; at < products.length; at += 2 * units) {
    for (let unit = 0; unit < units; unit++) code[unit] = Math.tanh(products[at + unit] + codeBiases[unit]);
    for (let unit = 0; unit < units; unit++) {
      let error = offsets[unit] - products[at + units + unit];
      for (let other = 0; other < units; other++) {
        error += code[other] * overlaps[unit * units + other];
        codeProducts[unit * units + other] += code[unit] * code[other];
      }
      factors[at + unit] = error * (1 - code[unit] * code[unit]);
      factors[at + units + unit] = -code[unit];
      slopes.codeBiases[unit] += factors[at + unit];
      codeSums[unit] += code[unit];
    }
  }
  slopes.matrices.set(await sumsOfPoints(engine, points, factors, 2 * units));
  for (let column = 0; column < columns; column++) {
    const weights = decoders.map((decoder) => decoder[column]);
    slopes.outputBiases[column] = dot(weights, codeSums) + count * outputBiases[column];
    for (let unit = 0; unit < units; unit++) {
      slopes.decoding[unit * columns + column] +=
        dot(weights, codeProducts.subarray(unit * units)) + codeSums[unit] * outputBiases[column];
    }
  }
  return gradient.map((slope) => (2 * slope) / (count * columns));
}

/** Trains one layer of tanh units and a linear output by full-batch Adam, and gives the first half. */
export async function fitAutoEncoder(
  engine: Engine,
  points: PointSet,
  units: number,
  random: Random,
): Promise<Encoder> {
  const { count, dims: columns } = points;
  const center = meansByLabel(points, { labels: new Int32Array(count), clusterCount: 1 });
  // Keeps tanh in its working range for points that were not standardized.
  const deviation = Math.sqrt(range(columnVariances(points))[1]) || 1;
  const centered = pointSet(
    points.data.map((value, at) => (value - center[at % columns]) / deviation),
    columns,
  );

  const parameters = new Float64Array(2 * units * columns + units + columns);
  const { matrices, encoding, codeBiases } = layersOf(parameters, columns, units);
  matrices.set(matrices.map(() => (2 * random.uniform() - 1) * Math.sqrt(6 / (columns + units))));
  const [means, squares] = [new Float64Array(parameters.length), new Float64Array(parameters.length)];
  const { rate, meanDecay, squareDecay, epsilon } = ADAM;
  for (let step = 1; step <= STEPS; step++) {
    const gradient = await engine.stage(
      'step',
      0.95 / STEPS,
      () => errorGradient(engine, centered, parameters, units),
      2,
    );
    gradient.forEach((slope, at) => {
      means[at] += (1 - meanDecay) * (slope - means[at]);
      squares[at] += (1 - squareDecay) * (slope * slope - squares[at]);
      const size = Math.sqrt(squares[at] / (1 - squareDecay ** step));
      parameters[at] -= (rate * means[at]) / (1 - meanDecay ** step) / (size + epsilon);
    });
  }
  return { center, axes: encoding.map((weight) => weight / deviation), biases: codeBiases.slice() };
}
