import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'vite';
import { toWasmText } from '../src/backend/cpu/wasm-text.ts';
import { recordsOf } from './wasm-records.ts';

const ROOT = resolve(dirname(fileURLToPath(import.meta.url)), '..');
const CACHE = join(ROOT, 'node_modules/.cache/massif-wasm');
const FLAGS = [
  '-O3 --noAssert --runtime stub --enable simd,threads --use abort=',
  // src/backend/cpu/heap.ts rewrites this import where memory cannot be shared.
  '--importMemory --noExportMemory --sharedMemory --maximumMemory 65536',
].join(' ');

function readOrNull(file: string): string | null {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return null;
  }
}

/** A file and all that it imports. */
function sourcesOf(entry: string): Set<string> {
  const sources = new Set([entry]);
  for (const source of sources) {
    for (const [, path] of readFileSync(source, 'utf8').matchAll(/from '(\.[^']+)'/g))
      sources.add(resolve(dirname(source), `${path}.ts`));
  }
  return sources;
}

async function compile(entry: string, text: string): Promise<string> {
  const { default: asc } = await import('assemblyscript/asc');
  let binary = '';
  const { error, stderr } = await asc.main([entry, '--outFile', 'out.wasm', ...FLAGS.split(' ')], {
    // A decorator on a function is not TypeScript, so the sources write it as a comment.
    readFile: (name, base) =>
      (resolve(base, name) === entry ? text : readOrNull(resolve(base, name)))?.replaceAll(
        '// @inline',
        '@inline',
      ) ?? null,
    writeFile: (_, contents) => {
      binary = Buffer.from(contents).toString('base64');
    },
  });
  if (error) throw new Error(`${entry} does not compile:\n${stderr.toString()}`);
  return binary;
}

let compiling: Promise<unknown> = Promise.resolve();

/** The binary as text. `sources` are the entry's own text, which need not be on disk, and those that it imports. */
export async function compileToText(entry: string, sources: readonly string[]): Promise<string> {
  const hash = createHash('sha256').update(FLAGS);
  for (const source of sources) hash.update(source);
  const cached = join(CACHE, hash.digest('hex'));
  let binary = readOrNull(cached);
  if (binary === null) {
    // The compiler keeps global state, so it takes one file at a time.
    const job = compiling.then(() => compile(entry, sources[0]));
    compiling = job.catch(() => undefined);
    binary = await job;
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(`${cached}.${process.pid}`, binary);
    renameSync(`${cached}.${process.pid}`, cached);
  }
  return toWasmText(Buffer.from(binary, 'base64'));
}

/** `import code from '../wasm/name.ts?wasm'` gives that AssemblyScript file, compiled, as a `WasmModule`. */
export function wasmPlugin(): Plugin {
  return {
    name: 'massif-wasm',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith('.ts?wasm')) return null;
      const entry = id.slice(0, -'?wasm'.length);
      const sources = Array.from(sourcesOf(entry), (file) => {
        this.addWatchFile(file);
        return readFileSync(file, 'utf8');
      });
      const text = await compileToText(entry, sources);
      return `export default ${JSON.stringify({ text, records: recordsOf(sources) })};`;
    },
  };
}
