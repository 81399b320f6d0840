import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify, stripVTControlCharacters } from 'node:util';
import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from '@uwdata/flechette';
import type { Browser } from 'playwright-core';
import { build, createLogger, createServer, type InlineConfig, type Rolldown } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { fixture, lasFile } from '../io/samples.ts';
import { launchChromium } from '../setup/chromium.ts';
import { serve } from '../setup/serve.ts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const example = /```js\n(.*?)```/s.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'))?.[1] ?? '';

// Node and browsers print arrays differently, so both are made to print JSON.
const PRINT_AS_JSON = `const { log } = console;
console.log = (...values) =>
  log('printed', JSON.stringify(values, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));`;

const TYPED_USE = `import { cluster, createContext } from 'massif';
import { readPoints } from 'massif/io';

type Exactly<Actual, Wanted> = 0 extends 1 & Actual ? never : Actual extends Wanted ? true : never;
const result = await cluster(await readPoints('points.csv'), { backend: 'cpu', context: createContext() });
export const labelsAreTyped: Exactly<typeof result.labels, Int32Array> = true;
export const onDevice = (device: GPUDevice) => createContext({ device });`;

/** The formats that a library reads, and gzip, which the platform does. */
const SAMPLES = [
  lasFile(2, 0, [[176, 0, 0]], true),
  fixture('vectors.parquet'),
  tableToIPC(tableFromArrays({ x: [5403547.01] }), { format: 'file' }),
  gzipSync('x\n7\n'),
];
const READING = `import './print.js';
import { readPoints } from 'massif/io';

const files = ${JSON.stringify(SAMPLES.map((bytes) => [...bytes]))};
Promise.all(files.map((bytes) => readPoints(Uint8Array.from(bytes)))).then((all) => console.log(...all.map(({ data }) => data[0])));`;
const PRINTED_BY_READING = 'printed [500001.76,0.1,5403547.01,7]';

let project: string;
let printedByNode: string;

async function run(program: string, args: string[], cwd = project): Promise<string> {
  const shell = process.platform === 'win32';
  const { stdout } = await promisify(execFile)(program, args, { cwd, shell }).catch((error) => {
    throw new Error(`${error.message}${error.stdout}`);
  });
  return stdout;
}

function write(name: string, text: string): void {
  writeFileSync(join(project, name), text);
}

/** Vite as a user has it, with no configuration. What it would warn them of goes in `warnings`. */
function plainVite(warnings: string[]): InlineConfig {
  const note = (message: string) => void warnings.push(stripVTControlCharacters(message));
  const customLogger = { ...createLogger('silent'), warn: note, warnOnce: note, error: note };
  return { root: project, configFile: false, logLevel: 'warn', customLogger };
}

beforeAll(async () => {
  project = mkdtempSync(join(tmpdir(), 'massif-package-'));
  // Without scripts, since a rebuild would take dist/ from under the other tests.
  const packed = await run(
    'npm',
    ['pack', '--ignore-scripts', '--silent', '--pack-destination', project],
    ROOT,
  );
  write('package.json', '{ "private": true, "type": "module" }');
  await run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', `./${packed.trim()}`]);
  write('print.js', PRINT_AS_JSON);
  write('example.js', example);
  write('main.js', "import './print.js';\nimport './example.js';");
  write('index.html', '<!doctype html><script type="module" src="/main.js"></script>');
  write('reading.js', READING);
  write('reading.html', '<!doctype html><script type="module" src="/reading.js"></script>');
  [printedByNode] = (await run('node', ['main.js'])).split('\n');
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

describe('the packed package in Node', () => {
  test("runs the README's first example", () => {
    const [clusterCount, labels] = JSON.parse(printedByNode.replace('printed', ''));
    expect(clusterCount).toBeGreaterThan(1);
    expect(new Set(labels.filter((label: number) => label >= 0)).size).toBe(clusterCount);
  });

  test('reads LAZ, Parquet, Arrow and gzip', async () => {
    expect((await run('node', ['reading.js'])).trim()).toBe(PRINTED_BY_READING);
  });

  test('installs the command, which finds Dawn', async () => {
    write('points.csv', 'x,y\n0,0\n0,1\n1,0\n9,9\n9,8\n8,9\n');
    const flags = ['-k', '2', '--backend', 'gpu', '--json'];
    const printed = await run(join(project, 'node_modules/.bin/massif'), ['cluster', 'points.csv', ...flags]);
    expect(JSON.parse(printed)).toMatchObject({ backend: 'gpu', clusterCount: 2, sizes: [3, 3] });
  });

  test.each([
    ['nodenext', 'nodenext', 'es2022,dom'],
    ['esnext', 'bundler', 'es2022,dom'],
  ])('has types that resolve with module %s', async (module, moduleResolution, lib) => {
    write('typed.ts', TYPED_USE);
    const compilerOptions = {
      module,
      moduleResolution,
      lib: lib.split(','),
      types: [],
      strict: true,
      noEmit: true,
    };
    write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['typed.ts'] }));
    expect(await run(join(ROOT, 'node_modules/.bin/tsc'), [])).toBe('');
  });
});

describe('the packed package under Vite', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium({ webgpu: true });
  });
  afterAll(() => browser?.close());

  async function printedAt(url: string): Promise<string> {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    return new Promise((resolve, reject) => {
      page.on('console', (message) => message.text().startsWith('printed') && resolve(message.text()));
      page.on('pageerror', reject);
      page.goto(url).catch(reject);
    });
  }

  test('builds the example with no warning, and runs it', async () => {
    const warnings: string[] = [];
    await build(plainVite(warnings));
    expect(warnings).toEqual([]);
    const site = await serve(join(project, 'dist'));
    onTestFinished(site.close);
    expect(await printedAt(site.url)).toBe(printedByNode);
  });

  test('builds the readers with no warning, and keeps their libraries out of the first download', async () => {
    const warnings: string[] = [];
    const rolldownOptions = { input: join(project, 'reading.html') };
    const built = await build({ ...plainVite(warnings), build: { rolldownOptions } });
    expect(warnings).toEqual([]);
    const chunks = (built as Rolldown.RolldownOutput).output.filter((file) => file.type === 'chunk');
    const [entry] = chunks.filter(({ isEntry }) => isEntry);
    const first = chunks.filter((chunk) => chunk === entry || entry.imports.includes(chunk.fileName));
    expect(first.flatMap(({ moduleIds }) => moduleIds).join('\n')).not.toMatch(/laz|parquet|flechette/);
    const site = await serve(join(project, 'dist'));
    onTestFinished(site.close);
    expect(await printedAt(`${site.url}reading.html`)).toBe(PRINTED_BY_READING);
  });

  test('runs the example on the development server', async () => {
    const warnings: string[] = [];
    const server = await createServer({ ...plainVite(warnings), server: { host: '127.0.0.1', watch: null } });
    onTestFinished(() => server.close());
    await server.listen();
    const url = server.resolvedUrls?.local[0] ?? '';
    expect(await printedAt(url)).toBe(printedByNode);
    expect(await printedAt(`${url}reading.html`)).toBe(PRINTED_BY_READING);
    expect(warnings).toEqual([]);
  });

  async function modulesBundledFor(name: string, from: string): Promise<string> {
    write('one.js', `import { ${name} } from '${from}';\nconsole.log(${name});`);
    const warnings: string[] = [];
    const rolldownOptions = { input: join(project, 'one.js') };
    const built = await build({ ...plainVite(warnings), build: { write: false, rolldownOptions } });
    expect(warnings).toEqual([]);
    const { output } = built as Rolldown.RolldownOutput;
    return output.flatMap((file) => (file.type === 'chunk' ? file.moduleIds : [])).join('\n');
  }

  test('bundles only what is imported', async () => {
    expect(await modulesBundledFor('densityPeaks', 'massif')).toContain('/methods/peaks/');
    expect(await modulesBundledFor('nearestNeighbors', 'massif')).not.toContain('/methods/');
    expect(await modulesBundledFor('readPoints', 'massif/io')).not.toContain('/backend/');
  });
});
