import {
  type ColumnMetaData,
  type Compressors,
  parquetMetadata,
  parquetScan,
  parquetSchema,
  type SchemaTree,
} from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import {
  decompressBrotli,
  decompressGzip,
  decompressLz4,
  decompressLz4Raw,
  decompressZstd,
} from 'hyparquet-compressors';
import type { ReadOptions } from './options.ts';
import { DAMAGED, fileError, libraryError, type Table } from './table.ts';
import { type Field, valueTable } from './values.ts';

/** Snappy is left to hyparquet's own decoder, since the faster one never ends on some damaged pages. */
const COMPRESSORS: Compressors = {
  GZIP: decompressGzip,
  BROTLI: decompressBrotli,
  ZSTD: (bytes) => decompressZstd(bytes),
  LZ4: decompressLz4,
  LZ4_RAW: decompressLz4Raw,
};

function isSingle({ element, children }: SchemaTree): boolean {
  return children.length > 0 ? children.every(isSingle) : element.type === 'FLOAT';
}

/** The library believes the counts of a page, and a wrong one keeps it busy until memory runs out. */
function checkPages(file: ArrayBuffer, chunk: ColumnMetaData): void {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const end = start + Number(chunk.total_compressed_size);
  const fault = (at: number): Error =>
    fileError(
      `The page of column "${chunk.path_in_schema[0]}" at byte ${at} does not hold what is announced. ${DAMAGED}.`,
    );
  if (!(start >= 0 && end <= file.byteLength)) throw fault(start);
  const reader = { view: new DataView(file, 0, end), offset: start };
  for (let left = Number(chunk.num_values); left > 0; ) {
    const at = reader.offset;
    if (at >= end) throw fault(at);
    const page = parquetHeader(reader);
    const { data_page_header_v2: second } = page;
    const count = (page.data_page_header ?? second ?? page.dictionary_page_header)?.num_values ?? -1;
    const most = page.dictionary_page_header ? 8 * page.uncompressed_page_size : left;
    const [nulls, definitions, repetitions] = second
      ? [second.num_nulls, second.definition_levels_byte_length, second.repetition_levels_byte_length]
      : [0, 0, 0];
    const sizes = [
      nulls,
      count - nulls,
      most - count,
      definitions,
      repetitions,
      page.compressed_page_size - definitions - repetitions,
    ];
    if (!sizes.every((size) => Number.isInteger(size) && size >= 0)) throw fault(at);
    if (!page.dictionary_page_header) left -= count;
    reader.offset += page.compressed_page_size;
  }
}

async function readFields(bytes: Uint8Array): Promise<Field[]> {
  const isWhole = bytes.byteLength === bytes.buffer.byteLength;
  const file = (isWhole ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;
  const metadata = parquetMetadata(file);
  for (const { meta_data: chunk } of metadata.row_groups.flatMap(({ columns }) => columns)) {
    if (chunk) checkPages(file, chunk);
  }
  const scan = await parquetScan({ file, metadata, compressors: COMPRESSORS, useOffsetIndex: false });
  const fields: Field[] = [];
  for (const tree of parquetSchema(metadata).children) {
    const { name } = tree.element;
    const values: unknown[] = [];
    for (const range of scan.ranges) {
      for (const value of await scan.readColumn({ column: name, ...range })) values.push(value);
    }
    if (values.length !== Number(metadata.num_rows)) {
      throw fileError(
        `The footer announces ${metadata.num_rows} rows, but column "${name}" has ${values.length}. ${DAMAGED}.`,
      );
    }
    fields.push({ name, values, isSingle: isSingle(tree) });
  }
  return fields;
}

export async function readParquet(bytes: Uint8Array, options: ReadOptions): Promise<Table> {
  if (bytes.length < 12 || String.fromCharCode(...bytes.subarray(-4)) !== 'PAR1') {
    throw fileError(
      `The file ends at byte ${bytes.length} with no Parquet footer. It is cut short or encrypted: copy or export it again.`,
    );
  }
  const fields = await readFields(bytes).catch((cause: unknown) => {
    throw libraryError('Parquet', cause);
  });
  return valueTable('parquet', fields, options);
}
