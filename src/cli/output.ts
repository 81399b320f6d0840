import { randomUUID } from 'node:crypto';
import { constants, rmSync } from 'node:fs';
import { access, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { writeCsv } from '../io/csv/write.ts';
import { describeSystemError } from '../io/source.ts';
import { fileError, type Table } from '../io/table.ts';
import { usageError } from './arguments.ts';
import { onStop } from './supervisor.ts';

type Writer = (table: Table, labels: Int32Array) => Iterable<string | Uint8Array>;

// Semicolons stay, since whoever saved them has a spreadsheet that expects them.
const commaWriter: Writer = (table, labels) => writeCsv(table, labels, table.delimiter === ';' ? ';' : ',');

const WRITERS = new Map<string, Writer>([
  ['.csv', commaWriter],
  ['.txt', commaWriter],
  ['', commaWriter],
  ['.tsv', (table, labels) => writeCsv(table, labels, '\t')],
]);

const statIfThere = (path: string) => stat(path, { bigint: true }).catch(() => undefined);

/** The file appears whole or not at all. */
async function replaceFile(
  path: string,
  pieces: Iterable<string | Uint8Array>,
  mode?: number,
): Promise<void> {
  const draft = join(dirname(path), `.massif-${randomUUID()}.tmp`);
  const discard = (): void => rmSync(draft, { force: true });
  const release = onStop(discard);
  try {
    await writeFile(draft, pieces, { flag: 'wx', mode });
    await rename(draft, path);
  } finally {
    discard();
    release();
  }
}

/** Checks `--out` before any work is spent, and gives the function that writes it. */
export async function prepareOutput(
  path: string,
  input: string,
): Promise<(table: Table, labels: Int32Array) => Promise<void>> {
  const [existing, source] = await Promise.all([statIfThere(path), statIfThere(input)]);
  if (existing && existing.dev === source?.dev && existing.ino === source.ino) {
    throw usageError(`--out ${path} is the input file, which is never replaced. Choose another name.`);
  }
  if (path === '-' || /[/\\]$/.test(path) || (existing && !existing.isFile())) {
    throw usageError(`--out ${path} is not a file. Give a name such as labels.csv.`);
  }
  const writer = WRITERS.get(extname(path).toLowerCase());
  if (!writer) throw usageError(`--out writes .csv and .tsv files, not ${extname(path)}.`);
  const target = existing ? await realpath(path) : path;
  const problem = (cause: unknown): string => `Cannot write ${path}. ${describeSystemError(cause)}`;
  try {
    await access(dirname(target), constants.W_OK);
    if (existing) await access(target, constants.W_OK);
  } catch (cause) {
    throw usageError(problem(cause));
  }
  return (table, labels) =>
    replaceFile(target, writer(table, labels), existing && Number(existing.mode)).catch((cause: unknown) => {
      throw fileError(problem(cause), { cause });
    });
}
