import type { Plugin } from 'vite';
import type { StepSource } from '../src/backend/columns/step.ts';
import { readStepFile, rewriteIndexing, type StepFile } from './step-file.ts';
import { twinOf } from './step-twin.ts';
import { compileToText } from './wasm-plugin.ts';
import { minified } from './wgsl-plugin.ts';

/**
 * The file as a kernel's piece. Its settings become one uniform. A column that may come in parts is
 * indexed as a whole, so the start of the bound part is taken off each index.
 */
function kernelOf({ code, columns, settings }: StepFile): string {
  const parted = columns.filter(({ reach }) => reach !== 'table').map(({ name }) => name);
  const fields = [
    ...['first', 'end', 'pageFirst', 'pageEnd', ...parted].map((name) => `${name}: u32,`),
    ...settings.map(({ name, type }) => `${name}: ${type},`),
  ];
  const isSetting = (word: string): boolean => settings.some(({ name }) => name === word);
  const body = rewriteIndexing(code, (name, index, ampersand) =>
    parted.includes(name)
      ? `${ampersand}${name}[(${index}) - batch.${name}]`
      : `${ampersand}${name}[${index}]`,
  ).replace(/\w+/g, (word) => (isSetting(word) ? `batch.${word}` : word));
  return minified(
    [`struct Batch {${fields.join(' ')}}`, ...columns.map(({ declaration }) => declaration), body].join('\n'),
  );
}

/** What importing a file with `?steps` gives; with `?kernels`, it has no CPU twin. */
export async function compileSteps(path: string, withTwin: boolean): Promise<[StepSource, StepFile]> {
  const file = readStepFile(path);
  const twin = withTwin && twinOf(file);
  const source = {
    wgsl: kernelOf(file),
    columns: Object.fromEntries(file.columns.map(({ name, reach }) => [name, reach])),
    settings: file.settings.map(({ name }) => name),
    steps: file.steps,
    ...(twin && { wasm: { text: await compileToText(`${path}.ts`, [twin]), records: {} } }),
  };
  return [source, file];
}

export function stepsPlugin(): Plugin {
  return {
    name: 'massif-steps',
    enforce: 'pre',
    async load(id) {
      const [, path, query] = /^(.*\.wgsl)\?(steps|kernels)$/.exec(id) ?? [];
      if (!path) return null;
      const [source, { files }] = await compileSteps(path, query === 'steps');
      for (const file of files) this.addWatchFile(file);
      return `export default ${JSON.stringify(source)};`;
    },
  };
}
