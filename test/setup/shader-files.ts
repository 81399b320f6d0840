import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { minified } from '../../scripts/wgsl-plugin.ts';

/** Each shader under a folder as the build has it, by its path there. Importing them would hide the unused from knip. */
export function shadersIn(folder: 'shaders' | 'demo'): [name: string, text: string][] {
  const root = fileURLToPath(new URL(`../../${folder}/`, import.meta.url));
  return readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.wgsl'))
    .map((name) => [name, minified(readFileSync(root + name, 'utf8'))]);
}
