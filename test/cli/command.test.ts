import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { version } from '../../package.json';
import { massif, ROWS, scratchFolder, TWO_ON_CPU } from './support.ts';

const { folder, save } = scratchFolder();
const blobs = save('blobs.csv', `x,y,kind\n${ROWS.join('\n')}\n`);

describe('massif cluster', () => {
  it('prints one JSON object', async () => {
    const { status, out, error } = await massif([
      'cluster',
      blobs,
      ...TWO_ON_CPU,
      '--truth',
      'kind',
      '--json',
    ]);
    expect([status, error]).toEqual([0, '']);
    expect(JSON.parse(out)).toEqual({
      method: 'cluster',
      backend: 'cpu',
      pointCount: 40,
      dims: 2,

      clusterCount: 2,
      noiseCount: 0,
      sizes: [20, 20],
      seconds: expect.any(Number),
      warnings: [],
      scores: { adjustedRandIndex: 1, normalizedMutualInfo: 1, accuracy: 1, purity: 1 },
    });
  });

  it('says what it skipped and left out, and scores the rest', async () => {
    const file = save('gap.csv', `x,y,kind\n${ROWS.join('\n')}\n1,NA,low\n`);
    const { out } = await massif(['cluster', file, ...TWO_ON_CPU, '--truth', 'kind']);
    expect(out).toMatch(/^2 clusters in 41 points\n.*Skipped +1 row .*kind \(truth\).*index 1\.0000/s);
    expect((await massif(['cluster', file, ...TWO_ON_CPU, '--set', 'invalid=error'])).status).toBe(1);
  });

  it('writes the rows as they were spelled, with formulas as text', async () => {
    const file = save('spelled.csv', '@note,x,cluster\n=1+1,-1.50,a\n"a,""b""",007,b\n-cmd,,c\n');
    const out = join(folder, 'spelled-out.csv');
    await massif(['cluster', file, '-k', '1', '--backend', 'cpu', '--out', out]);
    expect(readFileSync(out, 'utf8')).toBe(
      `'@note,x,cluster_2,cluster\n'=1+1,-1.50,a,0\n"a,""b""",007,b,0\n'-cmd,,c,-1\n`,
    );
    expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });

  it('never replaces its input, under any name', async () => {
    const link = join(folder, 'link.csv');
    symlinkSync(blobs, link);
    for (const out of [blobs, link]) expect((await massif(['cluster', blobs, '--out', out])).status).toBe(2);
    expect(readFileSync(blobs, 'utf8')).toMatch(/^x,y,kind\n/);
  });

  it('shows progress to a person, and clears it', async () => {
    const { error } = await massif(['cluster', blobs, ...TWO_ON_CPU], true);
    expect(error).toMatch(/\d% .*\[2K\r$/s);
  });

  it.each([
    [['--metod', 'x'], /Did you mean --method/],
    [['--method', 'density-peak'], /Did you mean density-peaks/],
    [['-k', 'three'], /"k" must be a whole number/],
    [['-k'], /-k needs a value/],
    [['--set', 'sead=1'], /seed/],
    [['--set', 'seed'], /option=value/],
    [['--backend', 'tpu'], /'gpu'/],
    [['--truth', 'kin'], /Did you mean "kind"/],
    [['--decimal', 'x'], /--decimal must be/],
    [['--out', join(folder, 'labels.xlsx')], /not \.xlsx/],
    [['--out', join(folder, 'absent', 'labels.csv')], /Cannot write/],
    [['another.csv'], /one file/],
  ])('exits with 2 for %j', async (flags, message) => {
    expect(await massif(['cluster', blobs, ...flags])).toEqual({
      status: 2,
      out: '',
      error: expect.stringMatching(message),
    });
  });

  it.each([
    [join(folder, 'absent.csv'), /absent\.csv: There is no such file/],
    [save('word.csv', 'x,y\n1,2\n3,oops\n4,5\n'), /word\.csv: Line 3 has "oops".*--ignore/],
  ])('exits with 1 for bad data', async (file, message) => {
    expect(await massif(['cluster', file, '--json'])).toEqual({
      status: 1,
      out: '',
      error: expect.stringMatching(message),
    });
  });
});

it('has help that fits a screen', async () => {
  const lines = (await massif(['--help'])).out.trimEnd().split('\n');
  expect(lines.length).toBeLessThan(24);
  expect(lines.filter(({ length }) => length > 80)).toEqual([]);
});

it('lists the methods, their options, its version and its help', async () => {
  expect((await massif(['methods'])).out).toMatch(/^density-peaks +\S/m);
  expect((await massif(['methods', 'density-peaks'])).out).toMatch(/^ {2}neighbors +\S/m);
  expect((await massif(['--version'])).out).toBe(`${version}\n`);
  expect(await massif(['cluster', '--help'])).toMatchObject({
    status: 0,
    out: expect.stringContaining('--truth'),
  });
  expect((await massif([])).status).toBe(2);
});

describe('the built command', () => {
  const script = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
  const launch = (args: string[], env: NodeJS.ProcessEnv = {}) =>
    spawnSync(process.execPath, [script, ...args], { encoding: 'utf8', env: { ...process.env, ...env } });

  it('lets no driver write to the terminal', () => {
    const { status, stdout, stderr } = launch(['cluster', blobs, '--backend', 'gpu', '--json'], {
      XDG_RUNTIME_DIR: undefined,
    });
    expect([status, stderr]).toEqual([0, '']);
    expect(JSON.parse(stdout).backend).toBe('gpu');
    expect(launch(['info'])).toMatchObject({
      stderr: '',
      stdout: expect.stringContaining('Largest binding'),
    });
  });

  it('says in one line that there is no GPU', () => {
    const refuseDawn = `export const resolve = (name, context, next) => next(name === 'webgpu' ? 'absent:' : name);`;
    const hooks = `data:text/javascript,${encodeURIComponent(refuseDawn)}`;
    const preload = save('no-gpu.mjs', `(await import('node:module')).register(${JSON.stringify(hooks)});`);
    const env = { NODE_OPTIONS: `--import ${JSON.stringify(preload)}` };
    expect(launch(['cluster', blobs], env)).toMatchObject({
      status: 0,
      stderr: 'massif: No GPU was found; using the CPU.\n',
    });
    expect(launch(['cluster', blobs, '--backend', 'gpu'], env).status).toBe(1);
  });

  it('stops on Ctrl-C while its thread is busy', async () => {
    const busy = `if (process.env.MASSIF_SUPERVISED) { require('node:fs').writeSync(1, 'busy'); for (;;); }`;
    const child = spawn(process.execPath, ['--require', save('busy.cjs', busy), script, 'cluster', blobs]);
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    expect(await once(child, 'close')).toEqual([130, null]);
  });
});
