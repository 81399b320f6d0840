// How each kind of contender is started.

import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Options, Peer } from './job.ts';
import type { Launch } from './runner.ts';

/** What a contender reads from the file that is its one argument. */
export interface Request {
  call: string;
  options: Options;
  dims: number;
  pointsFile: string;
  labelsFile?: string;
  /** `save` writes each of these that the result has to `folder`, as raw f64 under its own name. */
  fields: string[];
  folder: string;
}

// Debian's packages install for its own Python, which need not be the first on the path.
const PYTHON = process.env.MASSIF_PYTHON ?? (existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3');
const COMPILER_FLAGS = ['-std=c++17', '-O3', '-march=native', '-fopenmp'];

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const HOSTS: Record<string, string[]> = {
  '.py': [PYTHON, here('contenders/peer.py')],
  '.R': ['Rscript', here('contenders/peer.R')],
  '.js': [process.execPath, here('contenders/peer.js')],
};

function hosted(script: string, request: Request, program?: string): string[] {
  const file = join(request.folder, 'request.json');
  writeFileSync(file, JSON.stringify({ ...request, script }));
  const [usual, host] = HOSTS[extname(script)];
  return [program ?? usual, host, file];
}

/** C++ has no reader of JSON, so the request is spelled out. If it does not compile, it shows as missing. */
function compiled(source: string, { pointsFile, dims, options, folder }: Request): string[] {
  const program = join(folder, 'peer');
  const constants = Object.entries({ dims, ...options }).map(
    ([name, value]) => `-D${name.toUpperCase()}=${value}`,
  );
  const { status, stderr } = spawnSync('g++', [...COMPILER_FLAGS, ...constants, source, '-o', program], {
    encoding: 'utf8',
  });
  if (status && stderr) console.error(stderr.split('\n').find((line) => line.includes('error')));
  return [program, pointsFile, folder];
}

export function launchPeer({ script, packages, python, options }: Peer, shared: Request): Launch {
  const [file, request] = [here(`peers/${script}`), { ...shared, options: options ?? shared.options }];
  const forHost = script.endsWith('.R') ? ['r-cran-jsonlite'] : [];
  return {
    command: script.endsWith('.cpp') ? compiled(file, request) : hosted(file, request, python),
    install:
      typeof packages === 'string' ? packages : `sudo apt-get install ${[...forHost, ...packages].join(' ')}`,
  };
}

export function launchMassif(backend: string, request: Request): Launch {
  return {
    command: hosted(here('contenders/massif.js'), { ...request, options: { ...request.options, backend } }),
  };
}
