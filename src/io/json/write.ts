import { type Column, distinctNames, type Table } from '../table.ts';
import { type Entries, isRecord, spellJson, type ValueTable } from '../values.ts';
import { type Draft, findPosition, textChunks } from '../writing.ts';
import type { GeoTable } from './geojson.ts';

interface Member {
  readonly name: string;
  /** Undefined where the row lacks it. */
  spell(row: number): string | undefined;
}

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

/** A number keeps its digits, and a code such as 007 its zeros. */
function spellCell({ cell, text }: Column, row: number): string {
  const value = cell(row);
  if (value === null) return 'null';
  const spelled = text(row);
  if (typeof value === 'number' && JSON_NUMBER.test(spelled)) return spelled;
  return JSON.stringify(typeof value === 'string' || /^0\d+$/.test(spelled) ? spelled : value);
}

function membersOf(table: Table | ValueTable, omitted: readonly Column[] = []): Member[] {
  if ('fields' in table) {
    return table.fields
      .filter((field) => !omitted.some(({ name }) => name === field.name))
      .map(({ name, values }) => ({
        name,
        spell: (row) => (values[row] === undefined ? undefined : spellJson(values[row])),
      }));
  }
  return table.columns
    .filter((column) => !omitted.includes(column))
    .map((column) => ({ name: column.name, spell: (row) => spellCell(column, row) }));
}

function recordSpeller(members: Member[], labels: Int32Array): (row: number) => string {
  // Named first, so that an older `cluster` is the one that gets a number.
  const [, ...keys] = distinctNames(['cluster', ...members.map(({ name }) => name)]).map((name) =>
    JSON.stringify(name),
  );
  return (row) => {
    let record = '{';
    for (let index = 0; index < members.length; index++) {
      const value = members[index].spell(row);
      if (value !== undefined) record += `${keys[index]}:${value},`;
    }
    return `${record}"cluster":${labels[row]}}`;
  };
}

function* listed(
  open: string,
  count: number,
  spell: (row: number) => string,
  close: string,
): Generator<string> {
  yield `${open}\n`;
  yield* textChunks(count, (row) => `${spell(row)}${row < count - 1 ? ',' : ''}\n`);
  yield `${close}\n`;
}

export function draftJson(table: Table): Draft {
  return {
    warnings: [],
    write: (labels) => listed('[', table.count, recordSpeller(membersOf(table), labels), ']'),
  };
}

export function draftJsonLines(table: Table): Draft {
  return {
    warnings: [],
    write(labels) {
      const spell = recordSpeller(membersOf(table), labels);
      return textChunks(table.count, (row) => `${spell(row)}\n`);
    },
  };
}

function collection(members: Entries, count: number, spell: (row: number) => string): Generator<string> {
  const head = spellJson({ ...members, type: 'FeatureCollection' }).slice(0, -1);
  return listed(`${head},"features":[`, count, spell, ']}');
}

function labeledFeature(feature: Entries, cluster: number): string {
  const entries = Object.entries(isRecord(feature.properties) ? feature.properties : {});
  const [, ...names] = distinctNames(['cluster', ...entries.map(([name]) => name)]);
  const properties = Object.fromEntries(entries.map(([, value], index) => [names[index], value]));
  return spellJson({ ...feature, properties: { ...properties, cluster } });
}

export function draftGeoJson(table: Table | GeoTable, used: readonly string[]): Draft {
  const { count } = table;
  if ('features' in table) {
    const { members, features } = table;
    return {
      warnings: [],
      write: (labels) => collection(members, count, (row) => labeledFeature(features[row], labels[row])),
    };
  }
  const position = findPosition(table, used, 'GeoJSON');
  const isOffGlobe = [360, 90].some((limit, axis) =>
    position[axis].numbers.some((value) => Math.abs(value) > limit),
  );
  const geometry = (row: number): string => {
    const [x, y, z] = position.map(({ numbers }) => numbers[row]);
    if (!Number.isFinite(x) || !Number.isFinite(y)) return 'null';
    return `{"type":"Point","coordinates":[${Number.isFinite(z) ? [x, y, z] : [x, y]}]}`;
  };
  return {
    warnings: isOffGlobe
      ? ['The positions are not longitudes and latitudes, so a map will need to be told their projection.']
      : [],
    write(labels) {
      const properties = recordSpeller(membersOf(table, position), labels);
      return collection(
        {},
        count,
        (row) => `{"type":"Feature","geometry":${geometry(row)},"properties":${properties(row)}}`,
      );
    },
  };
}
