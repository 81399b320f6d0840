import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { chooseDriver, probe } from '../scripts/drivers.ts';
import type { Job } from './job.ts';
import { runJob } from './run-job.ts';
import { LEGEND } from './table.ts';

const JOBS = new URL('jobs/', import.meta.url);
const USAGE = `npm run bench -- [FILTER…] [flags]

  FILTER              runs the jobs whose name contains it
  --sizes 1e4,1e5     in place of each job's own
  --backends gpu,cpu  any of gpu, cpu and auto
  --repeats 3         warm calls, after the cold one
  --timeout 300       seconds for one call
  --memory 4          GiB for one contender
  --no-peers          Massif alone
  --list              names the jobs`;

function refuse(message: string): never {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}

function positive(flag: string, text: string): number {
  return Number(text) > 0 ? Number(text) : refuse(`--${flag} needs a positive number, not "${text}".`);
}

function readArguments() {
  try {
    return parseArgs({
      allowPositionals: true,
      options: {
        sizes: { type: 'string' },
        backends: { type: 'string', default: 'gpu,cpu' },
        repeats: { type: 'string', default: '3' },
        timeout: { type: 'string', default: '300' },
        memory: { type: 'string', default: '4' },
        'no-peers': { type: 'boolean' },
        list: { type: 'boolean' },
        help: { type: 'boolean' },
      },
    });
  } catch (error) {
    return refuse(error instanceof Error ? error.message : String(error));
  }
}

/** The contenders inherit the driver. Unlike the tests, a benchmark never falls back to SwiftShader. */
function useDriver(): string {
  const driver = process.env.MASSIF_DRIVER ? chooseDriver() : probe({});
  Object.assign(process.env, driver?.environment);
  return driver?.adapter ?? 'none';
}

const { values: flags, positionals: filters } = readArguments();
const allNames = readdirSync(JOBS).map((file) => basename(file, '.ts'));
/** A job's whole name picks that job alone. */
const picks = (part: string, name: string): boolean =>
  allNames.includes(part) ? name === part : name.includes(part);
const names = allNames.filter((name) => filters.length === 0 || filters.some((part) => picks(part, name)));
if (flags.help || flags.list) {
  console.log(flags.help ? USAGE : names.join('\n'));
  process.exit();
}
if (names.length === 0) refuse(`No job matches. The jobs are: ${allNames.join(', ')}.`);

const settings = {
  sizes: flags.sizes?.split(',').map((size) => Math.ceil(positive('sizes', size))),
  backends: flags.backends.split(','),
  repeats: Math.ceil(positive('repeats', flags.repeats)),
  timeoutSeconds: positive('timeout', flags.timeout),
  memoryBytes: positive('memory', flags.memory) * 2 ** 30,
  withPeers: !flags['no-peers'],
};
for (const backend of settings.backends) {
  if (!['gpu', 'cpu', 'auto'].includes(backend)) refuse(`There is no backend "${backend}".`);
}

// These pin OpenBLAS to an older processor's code, which would hold the peers back.
delete process.env.OPENBLAS_CORETYPE;
delete process.env.OPENBLAS_L2_SIZE;

console.log(`Adapter: ${useDriver()}`);
console.log(`Machine: ${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}`);
console.log(`Warm calls: ${settings.repeats}\n${LEGEND}`);

const folder = mkdtempSync(join(tmpdir(), 'massif-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
for (const name of names) {
  const job: Job = (await import(new URL(`${name}.ts`, JOBS).href)).default;
  console.log(`\n${name}: ${job.call}(${job.data}, ${JSON.stringify(job.options ?? {})})`);
  if (!(await runJob(job, { ...settings, folder }))) process.exitCode = 1;
}
