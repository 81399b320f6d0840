// Makes the emitted declarations resolve in any project.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

const dist = new URL('../dist/', import.meta.url);
const webgpuTypes = readFileSync(
  new URL('../node_modules/@webgpu/types/dist/index.d.ts', import.meta.url),
  'utf8',
);
const webgpuInterfaces = new Set(webgpuTypes.match(/(?<=^interface )GPU\w*/gm));

// Old compilers lack WebGPU's types, and @webgpu/types clashes with those of new ones. An empty
// interface merges with either, and stands in when there is neither.
function placeholders(text) {
  const used = [...new Set(text.match(/\bGPU\w*/g))].filter((name) => webgpuInterfaces.has(name));
  if (used.length === 0) return '';
  return `declare global {\n${used.map((name) => `    interface ${name} {}\n`).join('')}}\n`;
}

for (const name of readdirSync(dist, { recursive: true })) {
  if (!name.endsWith('.d.ts')) continue;
  const file = new URL(name, dist);
  const text = readFileSync(file, 'utf8').replace(/(?<=(?:from |import\()['"]\.[^'"]*)\.ts(?=['"])/g, '.js');
  writeFileSync(file, text + placeholders(text));
}
