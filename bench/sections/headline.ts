import { describeBytes } from '../../src/data/errors.ts';
import { markdownTable } from '../../src/measure/markdown-table.ts';
import { contest, type Entry, fastestPeer, figuresOf, type Settings } from '../contest.ts';
import { generators } from '../generators.ts';
import { listEntries, listHeading } from '../listing.ts';
import { COLD_NOTE, count, duration, type Section, timeOf, times, verdict } from '../markdown.ts';
import { headlineRows, type Row } from './headline-rows.ts';
import type { Scan } from './scan.ts';

interface Result {
  row: Row;
  name: string;
  entries: Entry[];
}

const BACKENDS = ['auto', 'gpu', 'cpu'];

/** A cell for each backend, and one for all the peers. */
function cellsOf(entries: Entry[], describe: (entry: Entry) => string): string[] {
  const peers = entries.filter(({ isPeer }) => isPeer).map((entry) => `${entry.name} ${describe(entry)}`);
  const own = BACKENDS.map((backend) =>
    entries
      .filter(({ name }) => name === backend)
      .map(describe)
      .join(),
  );
  return [...own, peers.join('; ')];
}

function leadOf(entries: Entry[], backend: string, goal: number | undefined): string {
  const [own, peer] = [figuresOf(entries, backend), fastestPeer(entries)];
  if (!own || !peer) return '';
  const lead = peer.seconds / own.seconds;
  return goal === undefined ? times(lead) : `${times(lead)} (${goal}×: ${verdict(lead >= goal)})`;
}

function timeCells({ row, name, entries }: Result): string[] {
  return [
    name,
    leadOf(entries, 'auto', row.goal),
    leadOf(entries, 'gpu', row.gpuGoal),
    ...cellsOf(entries, timeOf),
  ];
}

function costCells({ name, entries }: Result): string[] {
  const describe = (entry: Entry): string =>
    entry.figures
      ? `${describeBytes(entry.figures.peakBytes)}, ${duration(entry.figures.coldSeconds)}`
      : timeOf(entry);
  return [name, ...cellsOf(entries, describe)];
}

function memoryNote({ row: { memoryGoal }, name, entries }: Result): string[] {
  const [own, peer] = [figuresOf(entries, 'auto'), fastestPeer(entries)];
  if (memoryGoal === undefined || !own || !peer) return [];
  const share = own.peakBytes / peer.peakBytes;
  return [
    `- ${name}: \`auto\` takes ${times(share)} the memory of the fastest peer (${memoryGoal}×: ${verdict(share <= memoryGoal)}).`,
  ];
}

function checkCells({ name, entries }: Result): string[] {
  const describe = ({ checks }: Entry): string =>
    checks
      .map(({ field, agrees, evidence }) => `${field}: ${evidence}${agrees ? '' : ' **DIFFERS**'}`)
      .join(', ');
  const references = new Set(entries.flatMap(({ checks }) => checks.map(({ against }) => against)));
  return [name, [...references].join(', '), ...cellsOf(entries, describe).slice(0, -1)];
}

function report(results: Result[], scan: Scan | undefined): string {
  const timeTable = markdownTable(
    ['job', 'lead of auto (goal)', 'lead of gpu (goal)', ...BACKENDS, 'peers'],
    results.map(timeCells),
  );
  return [
    timeTable,
    timeTable.includes('†') && COLD_NOTE,
    scan
      ? `The scan is \`${scan.name}\`, with ${count(scan.count)} finite points. DBSCAN's radius there is ${scan.radius}.`
      : 'No real scan was found, so its rows are left out. Name one with `--scan FILE`.',
    'Peak memory, and the time of a cold start:',
    markdownTable(['job', ...BACKENDS, 'peers'], results.map(costCells)),
    results.flatMap(memoryNote).join('\n'),
    'Agreement of the results:',
    markdownTable(['job', 'against', ...BACKENDS], results.map(checkCells)),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** The table of goals. With `filters`, only the rows whose name contains one. */
export async function headline(
  settings: Settings,
  scan: Scan | undefined,
  filters: string[],
): Promise<Section> {
  const results: Result[] = [];
  for (const row of headlineRows(scan)) {
    const size = row.standsIn ? row.size : Math.min(row.size, settings.maxSize);
    const name = `${row.title}, ${row.scan ? 'scan' : row.job.data} of ${count(size)}`;
    if (filters.length > 0 && !filters.some((part) => name.toLowerCase().includes(part.toLowerCase())))
      continue;
    if (row.standsIn && fastestPeer(results.at(-1)?.entries ?? [])) continue;
    listHeading(name);
    const entries = await contest(row.job, (row.scan?.points ?? generators[row.job.data])(size), settings);
    listEntries(size, entries);
    results.push({ row, name, entries });
  }
  return { text: report(results, scan), entries: results.flatMap(({ entries }) => entries) };
}
