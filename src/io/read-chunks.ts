import { resolveOptions } from '../define/options.ts';
import { chooseFeatures, type Features, sameFeatures } from './features.ts';
import { type OpenFile, openFile } from './open.ts';
import { type ReadOptions, readOptions } from './options.ts';
import { type FilePoints, filePoints } from './read-points.ts';
import { nameOf, naming, type Source } from './source.ts';

/** Some rows of a file, as `readChunks` yields them. */
export interface FileChunk extends FilePoints {
  /** How much of the file has been read with this chunk, where its length is known. */
  readonly fraction?: number;
}

/** Whether `readChunks` can give the file in more than one chunk. Its faults are left for the reader to report. */
export async function hasChunks(path: string, options: ReadOptions): Promise<boolean> {
  const file = await openFile(path, options).catch(() => undefined);
  await file?.close();
  return file?.hasChunks === true;
}

/** Reads a table or a scan a chunk of rows at a time. The first chunk settles which columns are used. */
export async function* readChunks(source: Source, options?: ReadOptions): AsyncGenerator<FileChunk> {
  const resolved = resolveOptions('readChunks', readOptions, options);
  const name = nameOf(source);
  let file: OpenFile | undefined;
  try {
    file = await openFile(source, resolved);
    let first: Features | undefined;
    for await (const { fraction, ...table } of file.readChunks()) {
      first ??= chooseFeatures(table, resolved);
      yield Object.assign(filePoints(table, sameFeatures(table, first)), { fraction });
    }
  } catch (error) {
    throw naming(name, error);
  } finally {
    await file?.close();
  }
}
