import { randomUUID } from 'node:crypto';
import { constants, rmSync } from 'node:fs';
import { access, type FileHandle, open, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { writeCsv } from '../io/csv/write.ts';
import { describeSystemError } from '../io/source.ts';
import { fileError, type Table } from '../io/table.ts';
import { usageError } from './arguments.ts';
import { onStop } from './supervisor.ts';

type Writer = (table: Table, labels: Int32Array, isFirst: boolean) => Iterable<string | Uint8Array>;
export type Append = (table: Table, labels: Int32Array) => Promise<void>;
/** Runs `work`, which appends the rows a chunk at a time. The file appears when it ends, or not at all. */
export type Output = <T>(work: (append: Append) => Promise<T>) => Promise<T>;

// Semicolons stay, since whoever saved them has a spreadsheet that expects them.
const commaWriter: Writer = (table, labels, isFirst) =>
  writeCsv(table, labels, table.delimiter === ';' ? ';' : ',', isFirst);

const WRITERS = new Map<string, Writer>([
  ['.csv', commaWriter],
  ['.txt', commaWriter],
  ['', commaWriter],
  ['.tsv', (table, labels, isFirst) => writeCsv(table, labels, '\t', isFirst)],
]);

const statIfThere = (path: string) => stat(path, { bigint: true }).catch(() => undefined);

function replacing(path: string, writer: Writer, fail: (cause: unknown) => never, mode?: number): Output {
  return async (work) => {
    const draft = join(dirname(path), `.massif-${randomUUID()}.tmp`);
    const discard = (): void => rmSync(draft, { force: true });
    let handle: FileHandle | undefined;
    let release: (() => void) | undefined;
    const append: Append = async (table, labels) => {
      const isFirst = !handle;
      // No sooner: while a signal has a listener, it cannot stop the process within a kernel.
      release ??= onStop(discard);
      handle ??= await open(draft, 'wx', mode).catch(fail);
      await writeFile(handle, writer(table, labels, isFirst)).catch(fail);
    };
    try {
      const outcome = await work(append);
      await handle?.close().catch(fail);
      await rename(draft, path).catch(fail);
      return outcome;
    } finally {
      await handle?.close().catch(() => undefined);
      discard();
      release?.();
    }
  };
}

/** Checks `--out` before any work is spent, and gives the function that writes it. */
export async function prepareOutput(path: string, input: string): Promise<Output> {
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
  const fail = (cause: unknown): never => {
    throw fileError(problem(cause), { cause });
  };
  return replacing(target, writer, fail, existing && Number(existing.mode));
}
