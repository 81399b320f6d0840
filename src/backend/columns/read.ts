import { asWords } from '../../math/float.ts';
import type { CpuSession } from '../cpu/session.ts';
import type { Engine } from '../engine.ts';
import type { Column, Words } from './column.ts';

/** Arrays in place of columns. */
export type Read<Columns> = { [Name in keyof Columns]: ArrayOf<Columns[Name]> };
type ArrayOf<Value> = Value extends Column<infer T> ? T : Value;

function copyOut(cpu: CpuSession, column: Column): Words {
  const values = new column.Type(column.count * column.width);
  asWords(values).set(cpu.words(cpu.addressOf(column), values.length));
  return values;
}

/** Brings columns to the host, in one wait. One that no pass has used gives the array that it was made from. */
export async function readColumns<Columns extends Readonly<Record<string, Column | undefined>>>(
  engine: Engine,
  columns: Columns,
): Promise<Read<Columns>> {
  const away = Object.values(columns).filter((column): column is Column => !!column && !column.untouched);
  const arrays = await engine.run(
    { gpu: (gpu) => gpu.readColumns(away), cpu: (cpu) => away.map((column) => copyOut(cpu, column)) },
    undefined,
  );
  const entries = Object.entries(columns).map(([name, column]) => [
    name,
    column && (arrays[away.indexOf(column)] ?? column.untouched),
  ]);
  return Object.fromEntries(entries);
}

export async function readColumn<T extends Words>(engine: Engine, column: Column<T>): Promise<T> {
  return (await readColumns(engine, { column })).column as T;
}
