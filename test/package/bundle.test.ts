import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, type Rolldown } from 'vite';
import { expect, it } from 'vitest';
import { methods } from '../../src/catalog.ts';
import { scratchFolder } from '../cli/support.ts';
import { ROOT } from '../docs/imports.ts';

const MOST_GZIPPED_BYTES = 72_000;
const { folder, save } = scratchFolder();

/** What Vite makes of a page that imports one name from dist/. */
async function chunksFor(name: string, entry = 'index.js'): Promise<Rolldown.OutputChunk[]> {
  const from = JSON.stringify(join(ROOT, 'dist', entry));
  const input = save('page.js', `import { ${name} } from ${from};\nconsole.log(${name});`);
  const settings = { write: false, rolldownOptions: { input } };
  const built = await build({ root: folder, configFile: false, logLevel: 'error', build: settings });
  return (built as Rolldown.RolldownOutput).output.filter((file) => file.type === 'chunk');
}

function modulesIn(chunks: Rolldown.OutputChunk[]): string {
  return chunks.flatMap(({ moduleIds }) => moduleIds).join('\n');
}

it('ships densityPeaks in under 72 kB gzipped, with no reader and no other method', async () => {
  const chunks = await chunksFor('densityPeaks');
  const bytes = chunks.reduce((total, { code }) => total + gzipSync(code).length, 0);
  expect(bytes).toBeLessThan(MOST_GZIPPED_BYTES);
  expect(modulesIn(chunks)).not.toMatch(/\/dist\/(io|plot|cli|vendor)\/|node_modules/);
  const code = chunks.map((chunk) => chunk.code).join('\n');
  const shipped = methods.map(({ definition }) => definition).filter(({ summary }) => code.includes(summary));
  expect(shipped.map(({ name }) => name)).toEqual(['densityPeaks']);
});

it('ships a primitive with no method', async () => {
  expect(modulesIn(await chunksFor('nearestNeighbors'))).not.toContain('/methods/');
});

it("ships readPoints with no engine, and keeps the readers' libraries out of the first download", async () => {
  const chunks = await chunksFor('readPoints', 'io/index.js');
  expect(modulesIn(chunks)).not.toContain('/backend/');
  const entry = chunks.find(({ isEntry }) => isEntry);
  const first = chunks.filter((chunk) => chunk === entry || entry.imports.includes(chunk.fileName));
  expect(modulesIn(first)).not.toMatch(/laz|parquet|flechette/);
});
