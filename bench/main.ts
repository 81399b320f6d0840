import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { chooseDriver, probe } from '../scripts/drivers.ts';
import { isSoftwareName } from '../src/backend/gpu/device.ts';
import { readArguments, refuse, USAGE } from './arguments.ts';
import { type Entry, isSound } from './contest.ts';
import { isPicked, JOB_NAMES, loadJob } from './job-list.ts';
import { LEGEND } from './listing.ts';
import { type Section, writeSection } from './markdown.ts';
import { runJob } from './run-job.ts';
import { auto } from './sections/auto.ts';
import { growth } from './sections/growth.ts';
import { headline } from './sections/headline.ts';
import { host } from './sections/host.ts';
import { loadScan } from './sections/scan.ts';

/** The contenders inherit the driver. Unlike the tests, a benchmark never falls back to SwiftShader. */
function useDriver(): string {
  const driver = process.env.MASSIF_DRIVER ? chooseDriver() : probe({});
  Object.assign(process.env, driver?.environment);
  return driver?.adapter ?? 'none';
}

const { flags, filters, radius, settings: given } = readArguments();
const names = JOB_NAMES.filter((name) => isPicked(name, filters));
if (flags.help || flags.list) {
  console.log(flags.help ? USAGE : names.join('\n'));
  process.exit();
}
const runsJobs = flags.all || (filters.length > 0 && !flags.table && !flags.host);
const runsTable = flags.table || !(runsJobs || flags.growth || flags.auto || flags.host);
if (runsJobs && names.length === 0) refuse(`No job matches. The jobs are: ${JOB_NAMES.join(', ')}.`);
const scan = runsTable
  ? await loadScan(flags.scan, radius).catch((error: Error) => refuse(error.message))
  : undefined;

// These pin OpenBLAS to an older processor's code, which would hold the peers back.
delete process.env.OPENBLAS_CORETYPE;
delete process.env.OPENBLAS_L2_SIZE;

const processor = `${availableParallelism()} cores of ${cpus()[0]?.model}`;
const adapter = useDriver();
const machine = `Measured on ${processor}, with Node ${process.versions.node}. Adapter: ${adapter}.`;
console.log(runsTable || runsJobs || flags.growth || flags.auto ? `${machine}\n${LEGEND}` : machine);

const settings = { ...given, folder: mkdtempSync(join(tmpdir(), 'massif-bench-')) };
process.on('exit', () => rmSync(settings.folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
const entries: Entry[] = [];

function show(name: string, section: Section): void {
  console.log(`\n${section.text}`);
  entries.push(...section.entries);
  if (!flags.write) return;
  if (section.entries.every(isSound))
    writeSection(name, { ...section, text: `${machine}\n\n${section.text}` });
  else console.error('\nThis was not written to docs/performance.md.');
}

if (runsTable) show('table', await headline(settings, scan, filters));
if (flags.growth) show('growth', await growth(settings));
if (flags.auto) show('auto', await auto(settings));
if (flags.host) {
  const sections = await host(settings, filters, flags.baseline);
  show('host', sections.host);
  // The model scales a software adapter's time, and a real GPU needs none.
  if (isSoftwareName(adapter)) show('model', sections.model);
}
for (const name of runsJobs ? names : []) {
  const job = await loadJob(name);
  const bySize = await runJob(job, { ...settings, backends: settings.backends ?? ['gpu', 'cpu'] });
  entries.push(...[...bySize.values()].flat());
}

const installs = new Set(entries.flatMap(({ stopped }) => stopped?.install ?? []));
if (installs.size > 0) console.log(`\nFor the peers that are missing:\n  ${[...installs].join('\n  ')}`);
if (!entries.every(isSound)) {
  console.error('\nA contender failed, or the results disagree.');
  process.exitCode = 1;
}
