// Installs the dependencies, unless they are there already. It runs first, so it imports none.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);

function packagesIn(lockFile) {
  const url = new URL(lockFile, root);
  return existsSync(url) ? JSON.parse(readFileSync(url, 'utf8')).packages : {};
}

const installed = packagesIn('node_modules/.package-lock.json');
const upToDate = Object.entries(packagesIn('package-lock.json')).every(([path, wanted]) => {
  if (path === '') return true;
  // Binaries for other platforms are optional, and absent.
  return path in installed ? installed[path].version === wanted.version : wanted.optional;
});

if (!upToDate || Object.keys(installed).length === 0) {
  // Standard output is left to the command that follows.
  const options = { cwd: root, shell: true, stdio: ['ignore', process.stderr, process.stderr] };
  process.exitCode = spawnSync('npm ci --include=dev --no-audit --no-fund', options).status ?? 1;
}
