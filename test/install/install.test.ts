// Real installs in an empty folder. They need the registry, so `npm test` leaves them to `npm run test:install`.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { createServer } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { blocksOf, commandsOf, README } from '../docs/blocks.ts';
import { ROOT } from '../docs/imports.ts';
import { writeSampleFiles } from '../docs/sample-files.ts';
import { launchChromium } from '../setup/chromium.ts';
import { serve } from '../setup/serve.ts';
import { BUNDLERS, plainVite } from './bundlers.ts';
import { FIRST_VALUES, PROGRAM, TYPED_PROGRAM } from './programs.ts';
import { gitUrl, Project, tarball } from './project.ts';

/** An install from git compiles all the WebAssembly. */
const INSTALL_TIMEOUT = 600_000;

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium({ webgpu: true });
});
afterAll(() => browser?.close());

async function printedAt(url: string): Promise<unknown> {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  return new Promise((resolve, reject) => {
    page.on('console', (message) => {
      if (message.type() === 'error') reject(new Error(message.text()));
      else if (message.text().startsWith('{')) resolve(JSON.parse(message.text()));
    });
    page.on('pageerror', reject);
    page.goto(url).catch(reject);
  });
}

describe.each([
  ['the packed tarball', tarball],
  ['a git URL', gitUrl],
])('installed from %s', (_, publish) => {
  let store: Project;
  let project: Project;
  beforeAll(async () => {
    [store, project] = [new Project(), new Project()];
    project.write('package.json', '{ "private": true, "type": "module" }');
    await project.install('--omit=optional', await publish(store));
    for (const [name, text] of Object.entries(PROGRAM)) project.write(name, text);
  }, INSTALL_TIMEOUT);
  afterAll(() => {
    store?.remove();
    project?.remove();
  });

  describe.each([
    ['without', false],
    ['with', true],
  ])('%s optional dependencies', (_, hasDawn) => {
    let printedByNode: { example: [number, number[]] };
    beforeAll(async () => {
      if (hasDawn) await project.install('--include=optional');
      expect(existsSync(join(project.folder, 'node_modules/webgpu'))).toBe(hasDawn);
      printedByNode = JSON.parse(await project.run('node', ['src/index.js']));
    }, INSTALL_TIMEOUT);

    test('clusters, reads LAZ, Parquet, Arrow and gzip, and draws, in Node', () => {
      const [clusterCount, labels] = printedByNode.example;
      expect(clusterCount).toBeGreaterThan(1);
      expect(new Set(labels.filter((label) => label >= 0)).size).toBe(clusterCount);
      expect(printedByNode).toMatchObject({ firstValues: FIRST_VALUES, isDrawn: true });
    });

    test.each(blocksOf(README, 'js').map((code, at) => [at + 1, code]))(
      "runs the README's block %i",
      async (_, code) => {
        writeSampleFiles(project.folder, code);
        project.write('block.js', code);
        await expect(project.run('node', ['block.js'])).resolves.toBeTypeOf('string');
      },
    );

    test.each(commandsOf(README).map((args) => [args.join(' '), args]))(
      'runs npx massif %s',
      async (line, args) => {
        writeSampleFiles(project.folder, line);
        expect(await project.massif(...args)).not.toBe('');
      },
    );

    test(hasDawn ? 'finds the GPU' : 'says that there is no GPU', async () => {
      project.write('points.csv', 'x,y\n0,0\n0,1\n1,0\n9,9\n9,8\n8,9\n');
      const run = project.massif('cluster', 'points.csv', '-k', '2', '--backend', 'gpu', '--json');
      if (hasDawn) expect(JSON.parse(await run)).toMatchObject({ backend: 'gpu', sizes: [3, 3] });
      else await expect(run).rejects.toThrow(/massif: .*GPU/);
    });

    test.each([
      ['node16', 'node16', ['es2022', 'dom']],
      ['nodenext', 'nodenext', ['es2022', 'dom']],
      ['esnext', 'bundler', ['es2022', 'dom']],
    ])('has types that resolve with module %s', async (module, moduleResolution, lib) => {
      project.write('typed.ts', TYPED_PROGRAM);
      const checks = { strict: true, skipLibCheck: false, declaration: true, noEmit: true };
      const compilerOptions = { module, moduleResolution, lib, types: [], ...checks };
      project.write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['typed.ts'] }));
      expect(await project.run('node', [join(ROOT, 'node_modules/typescript/bin/tsc')])).toBe('');
    });

    test.each(Object.keys(BUNDLERS))(
      'is built by %s with no complaint, into a page that runs',
      async (name) => {
        expect.soft(await BUNDLERS[name](project.folder)).toEqual([]);
        const site = await serve(join(project.folder, 'dist'));
        onTestFinished(site.close);
        expect(await printedAt(site.url)).toEqual(printedByNode);
      },
    );

    test("runs on Vite's development server", async () => {
      const complaints: string[] = [];
      const config = plainVite(project.folder, complaints);
      const server = await createServer({ ...config, server: { host: '127.0.0.1', watch: null } });
      onTestFinished(() => server.close());
      await server.listen();
      expect(await printedAt(server.resolvedUrls.local[0])).toEqual(printedByNode);
      expect(complaints).toEqual([]);
    });
  });
});
