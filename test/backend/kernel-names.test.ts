// A pass, its kernel and its twin are found by one name.
import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';

const ENGINE = ['columns', 'runtime', 'search', 'shared', 'tree'];

function namesIn(folder: string): string[] {
  return readdirSync(new URL(`../../${folder}`, import.meta.url))
    .filter((name) => name !== 'tsconfig.json' && !name.startsWith('.'))
    .map((name) => name.replace(/\.(ts|wgsl)$/, ''));
}

it.each(['shaders', 'wasm'])("names all in %s/ after a pass, but for the engine's own", (folder) => {
  const known = new Set([...ENGINE, ...namesIn('src/backend/passes')]);
  expect(namesIn(folder).filter((name) => !known.has(name))).toEqual([]);
});
