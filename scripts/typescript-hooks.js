// Node loads the sources as real modules. Vite's module runner would put a getter before every
// imported function, and a profile would then not be that of the built package.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { transformWithOxc } from 'vite';

let wasmLoader;

async function compileWasm(path) {
  wasmLoader ??= import('./wasm-plugin.ts').then(({ wasmPlugin }) => wasmPlugin().load);
  return (await wasmLoader).call({ addWatchFile() {} }, `${path}?wasm`);
}

async function compileSteps(path, withTwin) {
  const [source] = await (await import('./steps-plugin.ts')).compileSteps(path, withTwin);
  return `export default ${JSON.stringify(source)};`;
}

async function compileTypeScript(path) {
  const { code, map } = await transformWithOxc(readFileSync(path, 'utf8'), path, { target: 'node20' });
  const encodedMap = Buffer.from(JSON.stringify(map)).toString('base64');
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${encodedMap}`;
}

function compile(url) {
  if (url.protocol !== 'file:') return undefined;
  const path = fileURLToPath(url);
  if (url.search === '?raw') return `export default ${JSON.stringify(readFileSync(path, 'utf8'))};`;
  if (url.search === '?wasm') return compileWasm(path);
  if (url.search === '?steps' || url.search === '?kernels')
    return compileSteps(path, url.search === '?steps');
  return /\.m?ts$/.test(path) ? compileTypeScript(path) : undefined;
}

export async function load(url, context, nextLoad) {
  const source = await compile(new URL(url));
  return source === undefined ? nextLoad(url, context) : { format: 'module', source, shortCircuit: true };
}
