import type { Engine } from '../../backend/engine.ts';
import { allDistances } from '../../backend/passes/all-distances.ts';
import { type PointSet, selectRows } from '../../data/point-set.ts';
import { choice, integer, type Resolved } from '../../define/options.ts';
import { range } from '../../math/statistics.ts';
import type { VatTree } from './order.ts';

export const imageOptions = {
  image: choice(['ivat', 'vat'], {
    default: 'ivat',
    help: `What a pixel shows: the longest step on the best path between two points, or with 'vat' their distance`,
  }),
  imageSize: integer({ default: 512, min: 1, max: 8192, help: 'The most pixels on a side of the image' }),
};
export type ImageRule = Resolved<typeof imageOptions>;

/** A square picture of distances in VAT order, in which clusters are dark blocks on the diagonal. */
export interface VatImage {
  /** The pixels on a side. */
  readonly size: number;
  /** Row by row, from 0 (black, no distance) to 255. */
  readonly pixels: Uint8Array;
  /** The distance that 255 stands for. */
  readonly white: number;
}

/** The position that each row of pixels stands for. */
function shownPositions({ order }: VatTree, imageSize: number): Uint32Array {
  const size = Math.min(imageSize, order.length);
  return new Uint32Array(size).map((_, pixel) => Math.floor(((pixel + 0.5) * order.length) / size));
}

function shownPoints(tree: VatTree, imageSize: number): Uint32Array {
  return shownPositions(tree, imageSize).map((position) => tree.order[position]);
}

function shade(distances: Float32Array): VatImage {
  const [, white] = range(distances);
  const pixels = new Uint8Array(distances.length);
  if (white > 0)
    for (let at = 0; at < pixels.length; at++) pixels[at] = Math.round((255 * distances[at]) / white);
  return { size: Math.sqrt(pixels.length), pixels, white };
}

/** In VAT order, the minimax distance of two positions is the greatest height between them. */
function ivatImage(tree: VatTree, imageSize: number): VatImage {
  const positions = shownPositions(tree, imageSize);
  const size = positions.length;
  const steps = Float32Array.from(positions, (position, pixel) =>
    pixel === 0 ? 0 : range(tree.height.subarray(positions[pixel - 1] + 1, position + 1))[1],
  );
  const distances = new Float32Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = row + 1, longest = 0; column < size; column++) {
      longest = Math.max(longest, steps[column]);
      distances[row * size + column] = longest;
      distances[column * size + row] = longest;
    }
  }
  return shade(distances);
}

export function imageOfMatrix(tree: VatTree, matrix: Float32Array, rule: ImageRule): VatImage {
  if (rule.image === 'ivat') return ivatImage(tree, rule.imageSize);
  const shown = shownPoints(tree, rule.imageSize);
  const size = shown.length;
  return shade(
    new Float32Array(size * size).map(
      (_, at) => matrix[shown[Math.floor(at / size)] * tree.order.length + shown[at % size]],
    ),
  );
}

export async function imageOfPoints(
  engine: Engine,
  tree: VatTree,
  points: PointSet,
  rule: ImageRule,
): Promise<VatImage> {
  if (rule.image === 'ivat') return ivatImage(tree, rule.imageSize);
  const shown = selectRows(points, shownPoints(tree, rule.imageSize));
  return shade(await allDistances(engine, shown, shown));
}
