import { describeValue, optionError } from '../../../data/errors.ts';
import { requireRoom } from '../../../data/limits.ts';
import { isNumberList } from '../../../data/rows.ts';
import { custom } from '../../../define/options.ts';
import { clamp } from '../../../math/statistics.ts';
import type { Network } from '../../../models/routes/network.ts';

type Table = readonly ArrayLike<number>[];
/** Segments are numbered by their rows here. */
export type GivenNetwork =
  | {
      /** For each segment, two node numbers and a length. */
      readonly edges: Table;
    }
  | {
      /** For each segment, its distance to every segment. */
      readonly distances: Table;
    }
  | {
      /** For each segment, one to three coordinates. */
      readonly midpoints: Table;
    };

const FORMS = ['edges', 'distances', 'midpoints'];
/** Leaves sums of many of them room in an f32. */
const LARGEST = 1e24;
const ASYMMETRY = 1e-6;

export const networkOption = custom({
  help: 'The road segments of map-matched trips; without it, the rows are GPS fixes',
  expects: 'an object with one of "edges", "distances" and "midpoints", which has a row for each segment',
  accepts(value): value is GivenNetwork {
    const [[form, rows] = [], other] = Object.entries(value ?? {});
    return !other && FORMS.includes(form ?? '') && Array.isArray(rows) && rows.length > 0;
  },
});

function flatten(form: string, rows: Table, width: number, least: (column: number) => number): Float64Array {
  requireRoom(`The network's ${form}`, 8 * rows.length * width, 'Give its edges or its midpoints.');
  const flat = new Float64Array(rows.length * width);
  for (const [index, row] of rows.entries()) {
    if (!isNumberList(row) || row.length !== width)
      throw optionError(
        'network',
        `needs ${width} numbers in row ${index} of "${form}", not ${describeValue(row)}`,
      );
    const bad = Array.from(row).findIndex((value, column) => !(value >= least(column) && value <= LARGEST));
    if (bad >= 0)
      throw optionError(
        'network',
        `has ${row[bad]} in row ${index}, column ${bad} of "${form}"; give a number from ${least(bad)} to ${LARGEST}`,
      );
    flat.set(row, index * width);
  }
  return flat;
}

function readEdges(edges: Table): Network {
  const flat = flatten('edges', edges, 3, (column) => (column === 2 ? 0 : -LARGEST));
  const nodes = new Map<number, number>();
  const ends = Uint32Array.from(
    flat.filter((_, at) => at % 3 < 2),
    (name) => {
      const node = nodes.get(name) ?? nodes.size;
      nodes.set(name, node);
      return node;
    },
  );
  return { form: 'edges', count: edges.length, ends, lengths: flat.filter((_, at) => at % 3 === 2) };
}

function readDistances(table: Table): Network {
  const count = table.length;
  const flat = flatten('distances', table, count, () => 0);
  const bad = flat.findIndex((distance, at) => {
    const [row, column] = [Math.floor(at / count), at % count];
    return Math.abs(distance - (row === column ? 0 : flat[column * count + row])) > ASYMMETRY * distance;
  });
  if (bad < 0) return { form: 'distances', count, distances: Float32Array.from(flat) };
  const where = `row ${Math.floor(bad / count)}, column ${bad % count}`;
  throw optionError(
    'network',
    `needs symmetric "distances" with zeros on the diagonal, but has ${flat[bad]} in ${where}`,
  );
}

function readMidpoints(rows: Table): Network {
  const dims = clamp(rows[0]?.length ?? 2, 1, 3);
  const flat = flatten('midpoints', rows, dims, () => -LARGEST);
  const midpoints = new Float64Array(3 * rows.length).map((_, at) =>
    at % 3 < dims ? flat[Math.floor(at / 3) * dims + (at % 3)] : 0,
  );
  return { form: 'midpoints', count: rows.length, midpoints };
}

export function readNetwork(given: GivenNetwork): Network {
  if ('edges' in given) return readEdges(given.edges);
  return 'distances' in given ? readDistances(given.distances) : readMidpoints(given.midpoints);
}
