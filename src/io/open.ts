import { BLOCK_BYTES, type Blocks } from './blocks.ts';
import { type Format, formatOf, isGzip } from './formats.ts';
import type { ReadOptions } from './options.ts';
import { nameOf, openBlocks, type Source } from './source.ts';
import { fileError, type Table, type TableChunk } from './table.ts';

/** A file whose format is known, and of which nothing has been taken. */
export interface OpenFile {
  readonly hasChunks: boolean;
  readWhole(): Promise<Table>;
  readChunks(): AsyncGenerator<TableChunk>;
  close(): Promise<void>;
}

/** `blocks` is `stored` unless that is gzipped. */
function openAs(format: Format, stored: Blocks, blocks: Blocks, options: ReadOptions) {
  const { loadChunked, needsSlices } = format;
  const hasChunks = loadChunked !== undefined && (!needsSlices || blocks.slices !== undefined);

  async function readWhole(): Promise<Table> {
    if (blocks !== stored && stored.slices)
      await (await import('./gzip.ts')).requireUnpackedSize(stored.slices);
    await format.requireSize?.(blocks);
    const bytes = await blocks.takeAll();
    return (await format.load())(bytes, options);
  }

  async function* readChunks(): AsyncGenerator<TableChunk> {
    const isLong = (await blocks.peek(BLOCK_BYTES + 1)).length > BLOCK_BYTES;
    const tables = hasChunks && isLong ? await (await loadChunked())(blocks, options) : undefined;
    for await (const table of tables ?? [await readWhole()])
      yield { fraction: stored.slices && stored.position / stored.size, ...table };
    // The checksum of gzip comes last.
    while (blocks !== stored && (await blocks.take(BLOCK_BYTES)).length > 0);
  }
  return { hasChunks, readWhole, readChunks };
}

export async function openFile(source: Source, options: ReadOptions): Promise<OpenFile> {
  const stored = await openBlocks(source);
  let blocks = stored;
  const close = async (): Promise<void> => {
    if (blocks !== stored) await blocks.close();
    await stored.close();
  };
  try {
    let name = nameOf(source) ?? '';
    if (await isGzip(stored)) {
      blocks = (await import('./gzip.ts')).gunzip(stored);
      name = name.replace(/\.b?gz(ip)?$/i, '');
      if (await isGzip(blocks)) throw fileError('The file is gzipped twice. Unpack it once.');
    }
    return { ...openAs(await formatOf(blocks, name, options), stored, blocks, options), close };
  } catch (error) {
    await close();
    throw error;
  }
}
