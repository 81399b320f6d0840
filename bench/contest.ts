import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Generated } from '../src/measure/blobs.ts';
import { compare } from './agreement.ts';
import type { Agreement, Job } from './job.ts';
import { launchMassif, launchPeer } from './lineup.ts';
import type { Stopped } from './runner.ts';
import { type Measured, type Pace, takeTurns } from './turns.ts';

export interface Settings extends Pace {
  /** In place of the usual ones. */
  sizes?: number[];
  backends?: string[];
  maxSize: number;
  withPeers: boolean;
  /** Where the points and the results are exchanged. */
  folder: string;
}

export interface Entry {
  /** A peer's name, or a backend's. */
  name: string;
  isPeer: boolean;
  figures?: Measured;
  stopped?: Stopped;
  checks: { field: string; against: string; agrees: boolean; evidence: string }[];
}

export const isSound = ({ stopped, checks }: Entry): boolean =>
  !stopped?.failed && checks.every(({ agrees }) => agrees);

export const figuresOf = (entries: Entry[], wanted: string): Measured | undefined =>
  entries.find(({ name }) => name === wanted)?.figures;

export function fastestPeer(entries: Entry[]): Measured | undefined {
  const measured = entries.flatMap(({ isPeer, figures }) => (isPeer && figures) || []);
  return measured.sort((a, b) => a.seconds - b.seconds)[0];
}

export function sizesOf(usual: number[], { sizes = usual, maxSize }: Settings): number[] {
  return [...new Set(sizes.map((size) => Math.min(size, maxSize)))];
}

/** Compares each result with the first that has the field. */
function check(entries: Entry[], folders: string[], rule: Agreement, pointCount: number): void {
  const { field } = rule;
  let reference: { name: string; values: Float64Array } | undefined;
  for (const [place, { name, figures, checks }] of entries.entries()) {
    const file = join(folders[place], field);
    if (!figures || !existsSync(file)) continue;
    const values = new Float64Array(new Uint8Array(readFileSync(file)).buffer);
    if (reference)
      checks.push({ field, against: reference.name, ...compare(reference.values, values, rule, pointCount) });
    // Approximate lists say nothing of each other.
    else if (entries[place].isPeer || !('minRecall' in rule)) reference = { name, values };
  }
}

/** Times a job's peers and Massif's backends on the same points, and compares their results. */
export async function contest(job: Job, points: Generated, settings: Settings): Promise<Entry[]> {
  const { backends = ['auto', 'gpu', 'cpu'], withPeers } = settings;
  const pointCount = points.data.length / points.dims;
  const peers = (job.peers ?? []).filter(({ maxSize = Infinity }) => withPeers && pointCount <= maxSize);
  const names = [...peers.map(({ name }) => name), ...backends];
  const rules = [job.agree ?? []].flat();
  const root = join(settings.folder, 'contest');
  const folders = names.map((_, place) => join(root, String(place)));
  for (const folder of folders) mkdirSync(folder, { recursive: true });

  const shared = {
    call: job.call,
    options: { ...job.options, ...job.optionsFor?.(points) },
    dims: points.dims,
    pointsFile: join(root, 'points.f32'),
    labelsFile: job.withLabels ? join(root, 'labels.i32') : undefined,
    fields: rules.map(({ field }) => field),
  };
  writeFileSync(shared.pointsFile, points.data);
  if (shared.labelsFile) writeFileSync(shared.labelsFile, points.truth);
  const launches = folders.map((folder, place) =>
    place < peers.length
      ? launchPeer(peers[place], { ...shared, folder })
      : launchMassif(names[place], { ...shared, folder }),
  );

  const entries = (await takeTurns(launches, settings)).map(
    (outcome, place): Entry => ({
      name: names[place],
      isPeer: place < peers.length,
      ...('reason' in outcome ? { stopped: outcome } : { figures: outcome }),
      checks: [],
    }),
  );
  for (const rule of rules) check(entries, folders, rule, pointCount);
  rmSync(root, { recursive: true });
  return entries;
}
