import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { adjustedRandIndex, loadModel, predict, saveModel } from '../../src/index.ts';
import { scratchFolder } from '../cli/support.ts';
import { BACKENDS } from '../support/engines.ts';
import { blobs } from '../support/points.ts';
import { blocksOf } from './blocks.ts';
import { ROOT, withSourceImports } from './imports.ts';

const page = new URL('../../docs/contributing.md', import.meta.url);
const code = blocksOf(page, 'ts').find((block) => block.includes('defineMethod'));
const { folder, save } = scratchFolder();
const file = save('method.mts', withSourceImports(code));

it.each(BACKENDS)(
  'has a method in "Adding a method" that clusters and predicts on the %s',
  async (backend) => {
    const { quickShift } = await import(/* @vite-ignore */ file);
    const { rows, truth } = blobs({
      centers: [
        [0, 0],
        [30, 0],
        [0, 30],
      ],
      count: 90,
    });
    const result = await quickShift([[Number.NaN, 0], ...rows], { radius: 3, invalid: 'skip', backend });
    const [skipped, ...labels] = result.labels;
    expect([skipped, adjustedRandIndex(labels, truth)]).toEqual([-1, 1]);
    expect(Array.from(result.centers, (row) => result.labels[row])).toEqual([0, 1, 2]);
    const predicted = await predict(loadModel(saveModel(result.model)), rows, { backend });
    expect([...predicted.labels]).toEqual(labels);
  },
);

it('has a method in "Adding a method" whose types check', () => {
  const config = {
    extends: join(ROOT, 'tsconfig.json'),
    compilerOptions: { typeRoots: [join(ROOT, 'node_modules/@types'), join(ROOT, 'node_modules')] },
    include: [file, join(ROOT, 'src/assets.d.ts')],
  };
  save('tsconfig.json', JSON.stringify(config));
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  expect(spawnSync(process.execPath, [tsc, '-p', folder], { encoding: 'utf8' })).toMatchObject({
    stdout: '',
    status: 0,
  });
});
