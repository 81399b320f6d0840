import { choice, custom, type Given } from '../define/options.ts';
import { FORMAT_NAMES } from './table.ts';

function isTextList(value: unknown): value is readonly string[] {
  return Array.isArray(value) && value.every((entry) => typeof entry === 'string');
}

function isEncoding(value: unknown): value is string {
  try {
    return typeof value === 'string' && new TextDecoder(value).encoding !== '';
  } catch {
    return false;
  }
}

export const readOptions = {
  columns: custom({
    help: 'The columns to cluster on, in this order',
    expects: 'a list of one or more column names',
    accepts: (value): value is readonly string[] => isTextList(value) && value.length > 0,
  }),
  ignore: custom({ help: 'Columns to leave out', expects: 'a list of column names', accepts: isTextList }),
  categories: custom({
    help: 'Uses the text columns too, and gives `rows`; a list names columns whose numbers are categories as well',
    expects: 'true, false or a list of column names',
    accepts: (value): value is boolean | readonly string[] => typeof value === 'boolean' || isTextList(value),
  }),
  format: choice(FORMAT_NAMES, { help: 'The format, where neither the contents nor the name tell it' }),
  header: custom({
    help: 'Whether the first row of a table names its columns',
    expects: 'true or false',
    accepts: (value): value is boolean => typeof value === 'boolean',
  }),
  delimiter: choice([',', ';', '\t', '|', ' '], { help: 'What parts the cells of a table' }),
  decimal: choice(['.', ','], { help: 'The decimal mark of a table' }),
  missing: custom({
    help: 'More spellings of a missing value',
    expects: 'a list of strings',
    accepts: isTextList,
  }),
  encoding: custom({
    help: 'The encoding of a table with no byte-order mark',
    expects: `the name of an encoding, such as 'windows-1251' or 'shift_jis'`,
    accepts: isEncoding,
  }),
};

/** The options of `readPoints` and `readChunks`. */
export type ReadOptions = Given<typeof readOptions>;
