// `npm start [-- FILE] [flags]`: the command line, on that file or on a generated cloud.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { generators } from '../bench/generators.ts';
import { chooseDriver } from './drivers.ts';

const CLI = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const POINT_COUNT = 50_000;

function clusterFile(fileAndFlags: string[]): void {
  const { status } = spawnSync(process.execPath, [CLI, 'cluster', ...fileAndFlags], {
    // npm moves to the project's root; paths are meant from where the user stands.
    cwd: process.env.INIT_CWD,
    env: { ...process.env, ...(process.env.MASSIF_DRIVER ? chooseDriver().environment : {}) },
    stdio: 'inherit',
  });
  process.exitCode = status ?? 1;
}

function clusterGeneratedCloud(flags: string[]): void {
  const { data, dims, truth } = generators.cloud(POINT_COUNT);
  const rows = Array.from(truth, (blob, row) => {
    const position = Array.from(data.subarray(row * dims, (row + 1) * dims), (value) => value.toFixed(4));
    return [...position, blob].join(',');
  });
  const folder = mkdtempSync(join(tmpdir(), 'massif-'));
  try {
    const file = join(folder, 'cloud.csv');
    writeFileSync(file, `x,y,z,blob\n${rows.join('\n')}\n`);
    console.error(
      `A generated cloud of ${new Set(truth).size} blobs. For your own points: npm start -- FILE\n`,
    );
    clusterFile([file, '--truth', 'blob', ...flags]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const given = process.argv.slice(2);
if (given.length > 0 && !given[0].startsWith('-')) clusterFile(given);
else clusterGeneratedCloud(given);
