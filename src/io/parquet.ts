import { type ColumnData, parquetMetadata, parquetRead, parquetSchema, type SchemaTree } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import type { ReadOptions } from './options.ts';
import { DAMAGED, fileError, libraryError, type Table } from './table.ts';
import { type Field, valueTable } from './values.ts';

function isSingle({ element, children }: SchemaTree): boolean {
  return children.length > 0 ? children.every(isSingle) : element.type === 'FLOAT';
}

async function readFields(bytes: Uint8Array): Promise<Field[]> {
  const isWhole = bytes.byteLength === bytes.buffer.byteLength;
  const file = (isWhole ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;
  const metadata = parquetMetadata(file);
  const chunks: ColumnData[] = [];
  await parquetRead({ file, metadata, compressors, onChunk: (chunk) => chunks.push(chunk) });
  chunks.sort((a, b) => a.rowStart - b.rowStart);
  return parquetSchema(metadata).children.map((tree) => {
    const { name } = tree.element;
    const values: unknown[] = [];
    for (const { columnName, columnData } of chunks) {
      if (columnName === name) for (const value of columnData) values.push(value);
    }
    if (values.length !== Number(metadata.num_rows)) {
      throw fileError(
        `The footer announces ${metadata.num_rows} rows, but column "${name}" has ${values.length}. ${DAMAGED}.`,
      );
    }
    return { name, values, isSingle: isSingle(tree) };
  });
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
