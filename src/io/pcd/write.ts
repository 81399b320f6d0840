import { holdsAll, type Packed, packed, packRecords, rowColors } from '../binary/pack.ts';
import { SCALARS } from '../binary/scalars.ts';
import { type Column, spellSingle, type Table } from '../table.ts';
import { type Draft, headerWord, namesBeside, scanColumns, textChunks } from '../writing.ts';
import type { PcdTable } from './read.ts';

/** A field of the header, with the values that it holds for a point. */
interface Group {
  readonly name: string;
  readonly entries: Packed[];
}

const ADDED = ['x', 'y', 'z', 'rgb', 'cluster'];

/** Whether the digits come back from an f32, as those of a text that was written from one do. */
function spellsSingles({ numbers }: Column): boolean {
  return numbers.every((value) => Object.is(Number(spellSingle(Math.fround(value))) + 0, value + 0));
}

function asText(column: Column): Packed {
  const field = packed(column);
  return field.scalar === SCALARS.f8 && column.scalar !== SCALARS.f8 && spellsSingles(column)
    ? { ...field, scalar: SCALARS.f4 }
    : field;
}

/** The entries of a vector share a field again, if they share a type. */
function groupsOf(columns: readonly Column[], pack: (column: Column) => Packed): Group[] {
  const runs = new Map<string | Column, Packed[]>();
  for (const column of columns) {
    const run = runs.get(column.vector ?? column) ?? [];
    run.push(pack(column));
    runs.set(column.vector ?? column, run);
  }
  const groups = [...runs].flatMap(([key, entries]) =>
    typeof key === 'string' && entries.every(({ scalar }) => scalar === entries[0].scalar)
      ? { name: key, entries }
      : entries.map((entry) => ({ name: entry.name, entries: [entry] })),
  );
  // The reader would give these names to the channels of the new colours.
  const names = namesBeside(
    [...ADDED, 'rgba', 'red', 'green', 'blue'],
    groups.map(({ name }) => headerWord(name)),
  );
  return groups.map(({ entries }, index) => ({ name: names[index], entries }));
}

function headerOf(table: Table | PcdTable, groups: readonly Group[], encoding: string): string {
  const { height = 1, viewpoint = '0 0 0 1 0 0 0' } = 'pcd' in table ? table.pcd : {};
  const each = (word: (group: Group) => string | number): string => groups.map(word).join(' ');
  return `# .PCD v0.7 - Point Cloud Data file format
VERSION 0.7
FIELDS ${each(({ name }) => name)}
SIZE ${each(({ entries }) => entries[0].scalar.size)}
TYPE ${each(({ entries }) => entries[0].scalar.kind.toUpperCase())}
COUNT ${each(({ entries }) => entries.length)}
WIDTH ${table.count / height}
HEIGHT ${height}
VIEWPOINT ${viewpoint}
POINTS ${table.count}
DATA ${encoding}
`;
}

function spell(value: number | bigint): string {
  return typeof value === 'number' && !Number.isFinite(value)
    ? String(value)
        .slice(0, value < 0 ? 4 : 3)
        .toLowerCase()
    : String(value);
}

/** Binary where an f32 holds the coordinates. Otherwise text, since Open3D reads a binary double as 0. */
export function draftPcd(table: Table, used: readonly string[]): Draft {
  const { position, others, warnings } = scanColumns(table, used, 'PCD');
  const isBinary = position.every((column) => holdsAll(SCALARS.f4, column));
  const scalar = isBinary || position.every(spellsSingles) ? SCALARS.f4 : SCALARS.f8;
  return {
    warnings,
    *write(labels) {
      const colorOf = rowColors(labels);
      const color = (row: number): number => colorOf(row).reduce((bits, channel) => 256 * bits + channel);
      const added: Packed[] = [
        ...position.map(({ numbers }, axis) => ({
          name: ADDED[axis],
          scalar,
          value: (row: number) => numbers[row],
        })),
        { name: 'rgb', scalar: SCALARS.u4, value: color },
        { name: 'cluster', scalar: SCALARS.i4, value: (row) => labels[row] },
      ];
      const groups = [
        ...added.map((entry) => ({ name: entry.name, entries: [entry] })),
        ...groupsOf(others, isBinary ? (column) => packed(column) : asText),
      ];
      const fields = groups.flatMap(({ entries }) => entries);
      yield headerOf(table, groups, isBinary ? 'binary' : 'ascii');
      if (isBinary) yield* packRecords(fields, table.count);
      else
        yield* textChunks(
          table.count,
          (row) => `${fields.map(({ value }) => spell(value(row))).join(' ')}\n`,
        );
    },
  };
}
