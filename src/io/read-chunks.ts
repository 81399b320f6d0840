import { resolveOptions } from '../data/options.ts';
import { BLOCK_BYTES, type Blocks, openBlocks } from './blocks.ts';
import { chooseFeatures, type Features, sameFeatures } from './features.ts';
import { chunkReaderFor } from './formats.ts';
import { type ReadOptions, readOptions } from './options.ts';
import { type FilePoints, filePoints } from './read-points.ts';
import { nameOf, naming, type Source } from './source.ts';

export interface FileChunk extends FilePoints {
  /** How much of the file has been read with this chunk, where its length is known. */
  readonly fraction?: number;
}

/** Reads a table or a scan a chunk of rows at a time. The first chunk settles which columns are used. */
export async function* readChunks(source: Source, options?: ReadOptions): AsyncGenerator<FileChunk> {
  const resolved = resolveOptions('readChunks', readOptions, options);
  const name = nameOf(source);
  let blocks: Blocks | undefined;
  try {
    blocks = await openBlocks(source);
    const read = await chunkReaderFor(await blocks.peek(BLOCK_BYTES), name);
    let first: Features | undefined;
    for await (const table of read(blocks, resolved)) {
      first ??= chooseFeatures(table, resolved);
      const points = filePoints(table, sameFeatures(table, first), resolved);
      yield Object.assign(points, { fraction: blocks.size && blocks.position / blocks.size });
    }
  } catch (error) {
    throw naming(name, error);
  } finally {
    await blocks?.close();
  }
}
