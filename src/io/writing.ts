import { MassifError } from '../data/errors.ts';
import { lazyColumn } from './binary/records.ts';
import { SCALARS } from './binary/scalars.ts';
import { listNames } from './features.ts';
import { type Column, distinctNames, type Table } from './table.ts';

export type Pieces = Iterable<string | Uint8Array>;

/** A file that lacks only its labels. */
export interface Draft {
  /** What the format cannot keep. */
  readonly warnings: readonly string[];
  /** `isFirst` is false for a later chunk of the rows, which only a format of lines is given. */
  write(labels: Int32Array, isFirst?: boolean): Pieces;
}

/** Refuses a table that the format cannot hold. `used` names the columns that are clustered on. */
export type Writer = (table: Table, used: readonly string[]) => Draft;

const AXES = [/^x$/i, /^y$/i, /^z$/i];
const GLOBE = [/^(lon|lng|long|longitude)$/i, /^(lat|latitude)$/i, /^(alt|altitude|elevation)$/i];
const CHUNK_LENGTH = 2 ** 18;

/** The two or three columns that place a point: by their names or, failing that, those clustered on. */
export function findPosition(table: Table, used: readonly string[], format: string): Column[] {
  const numeric = table.columns.filter(({ kind }) => kind === 'number');
  const onGlobe = format === 'GeoJSON' || table.format === 'geojson';
  for (const patterns of onGlobe ? [GLOBE, AXES] : [AXES, GLOBE]) {
    const [x, y, z] = patterns.map((pattern) => numeric.find(({ name }) => pattern.test(name)));
    if (x && y) return z ? [x, y, z] : [x, y];
  }
  const position = used.flatMap((wanted) => numeric.find(({ name }) => name === wanted) ?? []);
  if (position.length === 2 || position.length === 3) return position;
  const problem = `${format} needs a position, and no columns are called x and y, or longitude and latitude`;
  throw new MassifError('INVALID_OPTION', `${problem}. Cluster on two or three columns, or write CSV.`);
}

/** What a scan can hold of a table: x, y, z and the other columns of numbers. */
export function scanColumns(table: Table, used: readonly string[], format: string) {
  const [x, y, z = lazyColumn('z', SCALARS.f4, table.count, () => 0)] = findPosition(table, used, format);
  const rest = table.columns.filter((column) => column !== x && column !== y && column !== z);
  const isNumeric = ({ kind, problem }: Column): boolean => kind === 'number' && !problem;
  const lost = rest.filter((column) => !isNumeric(column)).map(({ name }) => name);
  const warnings = lost.length > 0 ? [`${format} holds only numbers, so it lacks ${listNames(lost)}.`] : [];
  return { position: [x, y, z], others: rest.filter(isNumeric), warnings };
}

/** Names for the input's fields beside those that the writer adds: an older `red` is `original_red`. */
export function namesBeside(added: readonly string[], names: readonly string[]): string[] {
  const renamed = names.map((name) => (added.includes(name) ? `original_${name}` : name));
  return distinctNames([...added, ...renamed]).slice(added.length);
}

/** A name for a header of ASCII words. */
export function headerWord(name: string): string {
  return (
    name
      .normalize('NFKD')
      .replace(/\p{M}|\]$/gu, '')
      .replace(/[^\w.-]+/g, '_') || 'unnamed'
  );
}

/** A line or so for each row, gathered into pieces that are worth a write. */
export function* textChunks(count: number, spell: (row: number) => string): Generator<string> {
  let chunk = '';
  for (let row = 0; row < count; row++) {
    chunk += spell(row);
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}
