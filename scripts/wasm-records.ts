import { FIELD_BYTES, type FieldType, type WasmModule } from '../src/backend/cpu/wasm-module.ts';

const COMMENT = /\/\*[\s\S]*?\*\/|\/\/.*/g;
/** A class with a method has a parenthesis, and is the module's own affair. */
const RECORD = /@unmanaged\s+(?:export\s+)?class (\w+) \{([^(){}]*)\}/g;

function fieldsOf(name: string, body: string): Record<string, FieldType> {
  const declarations = body.split(';').filter((declaration) => declaration.trim());
  return Object.fromEntries(
    declarations.map((declaration) => {
      const [, field, type] = /^\s*(\w+): (\w+)$/.exec(declaration) ?? [];
      if (type in FIELD_BYTES) return [field, type as FieldType];
      const types = Object.keys(FIELD_BYTES).join(', ');
      throw new Error(`The fields of ${name} may be ${types}, but it has "${declaration.trim()}".`);
    }),
  );
}

/** The records that a module's AssemblyScript sources declare. */
export function recordsOf(sources: readonly string[]): WasmModule['records'] {
  const records: Record<string, Record<string, FieldType>> = {};
  for (const [, name, body] of sources.join('\n').replace(COMMENT, '').matchAll(RECORD)) {
    if (name in records) throw new Error(`A module has two records called ${name}.`);
    records[name] = fieldsOf(name, body);
  }
  return records;
}
