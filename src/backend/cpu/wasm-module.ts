import type { Fields } from '../wgsl.ts';

/** The types that a record's fields may have, and their sizes, which are also their alignments. */
export const FIELD_BYTES = { u32: 4, i32: 4, usize: 4, f32: 4, f64: 8 };
export type FieldType = keyof typeof FIELD_BYTES;

/** What importing an AssemblyScript file with `?wasm` gives. */
export interface WasmModule {
  /** The binary, as the text of wasm-text.ts. */
  readonly text: string;
  /** Its unmanaged classes that have fields alone: the type of each field, in order. */
  readonly records: Readonly<Record<string, Readonly<Record<string, FieldType>>>>;
}

/** Lays out one of a module's records as its compiler does. Every field must have a value. */
export function recordWords({ records }: WasmModule, name: string, fields: Fields): Uint32Array {
  if (!records[name]) throw new Error(`The module has no record ${name}.`);
  const members = Object.entries(records[name]);
  const view = new DataView(new ArrayBuffer(8 * members.length));
  let at = 0;
  for (const [member, type] of members) {
    if (fields[member] === undefined) throw new Error(`${name}.${member} has no value.`);
    at += at % FIELD_BYTES[type];
    const set = type === 'f64' ? 'setFloat64' : type === 'f32' ? 'setFloat32' : 'setUint32';
    view[set](at, Number(fields[member]), true);
    at += FIELD_BYTES[type];
  }
  return new Uint32Array(view.buffer, 0, at / 4);
}
