// Makes the declarations in dist/ resolve in any project.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inRoot } from './exports.ts';

const RELATIVE_IMPORT = /(?<=(?:from |import\()['"])(\.[^'"]*)\.[jt]s(?=['"])/g;

const webgpuTypes = readFileSync(inRoot('node_modules/@webgpu/types/dist/index.d.ts'), 'utf8');
const webgpuInterfaces = new Set(webgpuTypes.match(/(?<=^interface )GPU\w*/gm));

// Old compilers lack WebGPU's types, and @webgpu/types clashes with those of new ones. An empty
// interface merges with either, and stands in when there is neither.
function placeholders(text: string): string {
  const used = [...new Set(text.match(/\bGPU\w*/g))].filter((name) => webgpuInterfaces.has(name));
  if (used.length === 0) return '';
  return `declare global {\n${used.map((name) => `    interface ${name} {}\n`).join('')}}\n`;
}

/** Mends the files that the entries lead to, and deletes the others. */
export function makePortable(entries: readonly string[]): void {
  const reached = new Set(entries);
  for (const file of reached) {
    const text = readFileSync(file, 'utf8');
    for (const [, path] of text.matchAll(RELATIVE_IMPORT)) reached.add(join(dirname(file), `${path}.d.ts`));
    writeFileSync(file, text.replace(RELATIVE_IMPORT, '$1.js') + placeholders(text));
  }
  for (const name of readdirSync(inRoot('dist'), { recursive: true, encoding: 'utf8' })) {
    const file = inRoot(`dist/${name}`);
    if (name.endsWith('.d.ts') && !reached.has(file)) rmSync(file);
  }
}
