// npm runs this before it packs, and when it installs from a git URL, which has no dist/.
import { spawnSync } from 'node:child_process';

// `npm ci` runs it too, and needs no build. It is also what `setup` calls, so this ends the loop.
if (process.env.npm_command !== 'ci') {
  // Standard output is left to `npm pack`, which prints the tarball's name there.
  const options = { shell: true, stdio: ['ignore', process.stderr, process.stderr] };
  process.exitCode = spawnSync('npm run -s setup && npm run -s build', options).status ?? 1;
}
