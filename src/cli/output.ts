import { randomUUID } from 'node:crypto';
import { constants, fstatSync, rmSync } from 'node:fs';
import { access, type FileHandle, open, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import type { FilePoints } from '../io/index.ts';
import { describeSystemError } from '../io/source.ts';
import { fileError } from '../io/table.ts';
import { WRITERS } from '../io/writers.ts';
import type { Draft, Pieces } from '../io/writing.ts';
import { usageError } from './arguments.ts';
import { STANDARD_INPUT } from './reading.ts';
import { onStop } from './supervisor.ts';

/** Runs `work`, which adds to a file. The file appears when it ends, or not at all. */
export type Replace = <T>(work: (add: (pieces: Pieces) => Promise<void>) => Promise<T>) => Promise<T>;
export type Append = (points: FilePoints, labels: Int32Array) => Promise<void>;

export interface Output {
  /** Whether the rows may be appended a chunk at a time. */
  readonly takesChunks: boolean;
  /** What the format could not keep. */
  readonly warnings: ReadonlySet<string>;
  /** Refuses points that the format cannot hold, before work is spent on them. */
  check(points: FilePoints): void;
  /** Runs `work`, which appends the rows. The file appears when it ends, or not at all. */
  write<T>(work: (append: Append) => Promise<T>): Promise<T>;
}

const statIfThere = (path: string) => stat(path, { bigint: true }).catch(() => undefined);

function replacing(path: string, fail: (cause: unknown) => never, mode?: number): Replace {
  return async (work) => {
    const draft = join(dirname(path), `.massif-${randomUUID()}.tmp`);
    const discard = (): void => rmSync(draft, { force: true });
    let handle: FileHandle | undefined;
    let release: (() => void) | undefined;
    const add = async (pieces: Pieces): Promise<void> => {
      // No sooner: while a signal has a listener, it cannot stop the process within a kernel.
      release ??= onStop(discard);
      handle ??= await open(draft, 'wx', mode).catch(fail);
      await writeFile(handle, pieces).catch(fail);
    };
    try {
      const outcome = await work(add);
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

/** Checks the path that a flag names before any work is spent, and gives the function that writes there. */
export async function prepareFile(flag: string, path: string, input: string): Promise<Replace> {
  const existing = await statIfThere(path);
  const source = input === STANDARD_INPUT ? fstatSync(0, { bigint: true }) : await statIfThere(input);
  if (existing && existing.dev === source?.dev && existing.ino === source.ino) {
    throw usageError(`${flag} ${path} is the input file, which is never replaced. Choose another name.`);
  }
  if (path === '-' || /[/\\]$/.test(path) || (existing && !existing.isFile())) {
    throw usageError(`${flag} ${path} is not a file. Give the name of one.`);
  }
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
  return replacing(target, fail, existing && Number(existing.mode));
}

export async function prepareOutput(path: string, input: string): Promise<Output> {
  const replace = await prepareFile('--out', path, input);
  const format = WRITERS.get(extname(path).toLowerCase() || '.csv');
  if (!format) throw usageError(`--out writes ${[...WRITERS.keys()].join(', ')}, not ${extname(path)}.`);
  const writer = await format.load();
  const warnings = new Set<string>();
  const drafts = new WeakMap<FilePoints, Draft>();
  const draftOf = (points: FilePoints): Draft => {
    const draft = drafts.get(points) ?? writer(points.table, points.columns);
    drafts.set(points, draft);
    for (const warning of draft.warnings) warnings.add(warning);
    return draft;
  };
  let chunkCount = 0;
  return {
    takesChunks: format.takesChunks === true,
    warnings,
    check: draftOf,
    write: (work) =>
      replace((add) => work((points, labels) => add(draftOf(points).write(labels, chunkCount++ === 0)))),
  };
}
