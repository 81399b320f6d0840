import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Job, Peer } from './job.ts';
import type { Contender } from './measure.ts';

// Debian's packages install for its own Python, which need not be the first on the path.
const PYTHON = process.env.MASSIF_PYTHON ?? (existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3');

function here(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

export function peerContender(job: Job, peer: Peer): Contender {
  const inR = peer.script.endsWith('.R');
  return {
    name: peer.name,
    command: inR ? ['Rscript', here('contenders/peer.R')] : [PYTHON, here('contenders/peer.py')],
    request: { script: here(`peers/${peer.script}`), options: peer.options ?? job.options ?? {} },
    packages: inR ? ['r-cran-jsonlite', ...peer.packages] : peer.packages,
  };
}

export function massifContender(job: Job, backend: string): Contender {
  return {
    name: `Massif ${backend}`,
    command: [process.execPath, here('contenders/massif.js')],
    request: { call: job.call, options: { ...job.options, backend } },
    packages: [],
  };
}
