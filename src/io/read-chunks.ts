import { resolveOptions } from '../data/options.ts';
import { BLOCK_BYTES, type Blocks, openBlocks } from './blocks.ts';
import { chooseFeatures, type Features, sameFeatures } from './features.ts';
import { chunkReaderOf, formatOf } from './formats.ts';
import { type ReadOptions, readOptions } from './options.ts';
import { type FilePoints, filePoints } from './read-points.ts';
import { nameOf, naming, type Source } from './source.ts';

export interface FileChunk extends FilePoints {
  /** How much of the file has been read with this chunk, where its length is known. */
  readonly fraction?: number;
}

/** Whether `readChunks` can give the file in more than one chunk. Its faults are left for the reader to report. */
export async function hasChunks(path: string, options: ReadOptions): Promise<boolean> {
  let blocks: Blocks | undefined;
  try {
    blocks = await openBlocks(path);
    return formatOf(await blocks.peek(BLOCK_BYTES), path, options).loadChunked !== undefined;
  } catch {
    return false;
  } finally {
    await blocks?.close();
  }
}

/** Reads a table or a scan a chunk of rows at a time. The first chunk settles which columns are used. */
export async function* readChunks(source: Source, options?: ReadOptions): AsyncGenerator<FileChunk> {
  const resolved = resolveOptions('readChunks', readOptions, options);
  const name = nameOf(source);
  let blocks: Blocks | undefined;
  try {
    blocks = await openBlocks(source);
    const read = await chunkReaderOf(formatOf(await blocks.peek(BLOCK_BYTES), name ?? '', resolved));
    let first: Features | undefined;
    for await (const table of read(blocks, resolved)) {
      first ??= chooseFeatures(table, resolved);
      const points = filePoints(table, sameFeatures(table, first));
      yield Object.assign(points, { fraction: blocks.size && blocks.position / blocks.size });
    }
  } catch (error) {
    throw naming(name, error);
  } finally {
    await blocks?.close();
  }
}
