import { optionError } from './errors.ts';
import { type Prepared, prepare } from './prepare.ts';
import { inputError, type Rows } from './rows.ts';

/** Rounding may leave this share of the largest entry on the diagonal, or between mirrored entries. */
const TOLERANCE = 1e-5;

function checkEntries({ points: { data, dims, extent } }: Prepared): void {
  const slack = TOLERANCE * extent;
  for (let row = 0; row < dims; row++) {
    for (let column = row; column < dims; column++) {
      const value = data[row * dims + column];
      const expected = row === column ? 0 : data[column * dims + row];
      if (value >= -slack && Math.abs(value - expected) <= slack) continue;
      const rule =
        'A matrix of dissimilarities is symmetric, with zeros on its diagonal and nothing negative';
      throw inputError(
        `The value in row ${row}, column ${column} is ${Number(value.toPrecision(7))}. ${rule}.`,
      );
    }
  }
}

/** Checks a matrix of dissimilarities, and keeps its numbers as they are. */
export function prepareMatrix(rows: Rows, options: Readonly<Record<string, unknown>>): Prepared {
  const { count, dims } = rows;
  const usual = { metric: 'euclidean', scale: 'none', sampleSize: undefined, subsample: undefined };
  for (const [name, value] of Object.entries(usual))
    if (options[name] !== value) throw optionError(name, 'cannot be given with "precomputed"');
  if (count !== dims)
    throw inputError(
      `With "precomputed" the input is a square matrix, not ${count} rows of ${dims} columns.`,
    );
  const hole = rows.data.findIndex((value) => !Number.isFinite(value));
  if (hole >= 0) {
    const place = `row ${Math.floor(hole / dims)}, column ${hole % dims}`;
    throw inputError(
      `The value in ${place} is ${rows.data[hole]}. Give every dissimilarity as a finite number.`,
    );
  }
  const zeros = new Float64Array(dims);
  const prepared = prepare(
    rows,
    {},
    { metric: 'euclidean', shift: zeros, spread: zeros.map(() => 1), origin: zeros },
  );
  checkEntries(prepared);
  return prepared;
}
