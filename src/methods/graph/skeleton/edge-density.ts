import type { Engine } from '../../../backend/engine.ts';
import { type PointSet, pairKey, selectRows } from '../../../data/point-set.ts';
import { clusterMembers } from '../../../math/labels.ts';
import { clamp, mean, range } from '../../../math/statistics.ts';
import type { KnotEdges } from './edges.ts';
import type { Cover } from './knots.ts';

export type TubeRadius = 'mean' | 'adaptive' | number;

/** Where along an edge its density is taken: at `steps` + 1 even places from `first`, `step` apart. */
interface Stations {
  readonly first: number;
  readonly step: number;
  readonly steps: number;
}

const FACE: Stations = { first: 0.5, step: 1, steps: 0 };
const TUBE: Stations = { first: 0, step: 1 / 32, steps: 32 };
/** The normal reference rule's (4/3)^(1/5). */
const BANDWIDTH_FACTOR = 1.0592;
const LEAST_BANDWIDTH = 0.001;

/** The least, over the stations, of the sum of Gaussian kernels at `places`. */
function leastKernelSum(places: Float64Array, { first, step, steps }: Stations, rate: number): number {
  const { length } = places;
  if (length < 2) return 0;
  const middle = mean(places);
  let squares = 0;
  for (let i = 0; i < length; i++) squares += (places[i] - middle) ** 2;
  const deviation = Math.sqrt(squares / (length - 1));
  const bandwidth = Math.max(BANDWIDTH_FACTOR * deviation * length ** -rate, LEAST_BANDWIDTH);
  const sums = new Float64Array(steps + 1);
  const stride = step / bandwidth;
  const decay = Math.exp(-stride * stride);
  for (let i = 0; i < length; i++) {
    const nearest = clamp(Math.round((places[i] - first) / step), 0, steps);
    const gap = (first + nearest * step - places[i]) / bandwidth;
    const peak = Math.exp((-gap * gap) / 2);
    sums[nearest] += peak;
    // On an even grid the ratio of a Gaussian's neighbouring values is geometric, which saves the exponentials.
    for (let way = -1; way <= 1 && steps > 0; way += 2) {
      let ratio = Math.exp(-stride * (way * gap + stride / 2));
      for (let at = nearest + way, term = peak; at >= 0 && at <= steps; at += way, ratio *= decay) {
        term *= ratio;
        sums[at] += term;
      }
    }
  }
  return range(sums)[0] / (bandwidth * Math.sqrt(2 * Math.PI));
}

/** Projects the points of each edge's two cells onto it, if they are within the knots' `radii` of its line. */
async function edgeDensities(
  engine: Engine,
  points: PointSet,
  { knots, cells }: Cover,
  { from, to, lengths }: KnotEdges,
  { stations, rate, radii }: { stations: Stations; rate: number; radii?: Float64Array },
): Promise<Float64Array> {
  const { dims } = points;
  const cellPoints = clusterMembers(cells).map((rows) => selectRows(points, rows).data);
  const places = new Float64Array(points.count);
  const weights = new Float64Array(from.length);
  const direction = new Float64Array(dims);
  for (let edge = 0; edge < from.length; edge++) {
    const [low, high, length] = [from[edge], to[edge], lengths[edge]];
    const origin = knots.data.subarray(low * dims, (low + 1) * dims);
    for (let column = 0; column < dims; column++)
      direction[column] = (knots.data[high * dims + column] - origin[column]) / length;
    let count = 0;
    for (const cell of [cellPoints[low], cellPoints[high]]) {
      for (let at = 0; at < cell.length; at += dims) {
        let along = 0;
        let squares = 0;
        for (let column = 0; column < dims; column++) {
          const gap = cell[at + column] - origin[column];
          along += gap * direction[column];
          squares += gap * gap;
        }
        const place = along / length;
        const radius = radii ? radii[low] + (radii[high] - radii[low]) * clamp(place, 0, 1) : Infinity;
        if (squares - along * along <= radius * radius) places[count++] = place;
      }
    }
    weights[edge] = leastKernelSum(places.subarray(0, count), stations, rate) / (points.count * length);
    await engine.tick(edge / from.length);
  }
  return weights;
}

/** The density, along each edge, at the face between its two cells. */
export function faceWeights(
  engine: Engine,
  points: PointSet,
  cover: Cover,
  edges: KnotEdges,
  rate: number,
): Promise<Float64Array> {
  return edgeDensities(engine, points, cover, edges, { stations: FACE, rate });
}

function tubeRadii(points: PointSet, { knots, cells }: Cover, radius: TubeRadius): Float64Array {
  if (typeof radius === 'number') return new Float64Array(knots.count).fill(radius);
  const spreads = Float64Array.from(clusterMembers(cells), (rows, knot) => {
    const squares = rows.reduce((total, row) => total + pairKey(points, row, knot, knots), 0);
    return Math.sqrt(squares / Math.max(rows.length - 1, 1));
  });
  return radius === 'mean' ? spreads.fill(mean(spreads)) : spreads;
}

/** The least density in a tube around each edge. */
export function tubeWeights(
  engine: Engine,
  points: PointSet,
  cover: Cover,
  edges: KnotEdges,
  rate: number,
  radius: TubeRadius,
): Promise<Float64Array> {
  const radii = tubeRadii(points, cover, radius);
  return edgeDensities(engine, points, cover, edges, { stations: TUBE, rate, radii });
}
