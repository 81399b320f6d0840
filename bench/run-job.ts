import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compare } from './agreement.ts';
import { generators } from './generators.ts';
import type { Job } from './job.ts';
import { massifContender, peerContender } from './lineup.ts';
import { type Limits, type Measured, measure } from './measure.ts';
import { figuresRow, HEADER, noteRow } from './table.ts';

export interface Settings extends Limits {
  sizes?: number[];
  backends: string[];
  withPeers: boolean;
  /** Where the points and the results are exchanged. */
  folder: string;
}

/** Writes the points, and gives the part of the request that all contenders share. */
function stage(job: Job, size: number, folder: string) {
  const { data, dims, truth } = generators[job.data](size);
  const pointsFile = join(folder, 'points.f32');
  const labelsFile = job.withLabels ? join(folder, 'labels.i32') : undefined;
  writeFileSync(pointsFile, data);
  if (labelsFile) writeFileSync(labelsFile, truth);
  return { dims, pointsFile, labelsFile, field: job.agree?.field, resultFile: join(folder, 'result.f64') };
}

function readResult(file: string): Float64Array | undefined {
  return existsSync(file) ? new Float64Array(new Uint8Array(readFileSync(file)).buffer) : undefined;
}

/** Prints the job's table. False if a contender failed or the results differ. */
export async function runJob(job: Job, settings: Settings): Promise<boolean> {
  console.log(HEADER);
  let sound = true;
  let smaller = new Map<string, Measured>();
  for (const size of settings.sizes ?? job.sizes) {
    const shared = stage(job, size, settings.folder);
    const peers = (job.peers ?? []).filter(({ maxSize = Infinity }) => settings.withPeers && size <= maxSize);
    const contenders = [
      ...peers.map((peer) => peerContender(job, peer)),
      ...settings.backends.map((backend) => massifContender(job, backend)),
    ];
    const figures = new Map<string, Measured>();
    let reference: { name: string; values: Float64Array } | undefined;

    for (const { name, request, ...launch } of contenders) {
      rmSync(shared.resultFile, { force: true });
      const outcome = await measure({ name, ...launch, request: { ...shared, ...request } }, settings);
      if ('reason' in outcome) {
        sound &&= !outcome.failed;
        console.log(noteRow(size, name, outcome.reason));
        continue;
      }
      figures.set(name, outcome);
      const values = readResult(shared.resultFile);
      let check = job.agree && !values ? `gives no ${job.agree.field}` : '';
      if (job.agree && values && reference) {
        const { agrees, evidence } = compare(reference.values, values, job.agree);
        sound &&= agrees;
        check = `${agrees ? 'agrees with' : 'DIFFERS from'} ${reference.name} (${evidence})`;
      }
      if (values) reference ??= { name, values };
      const peer = peers.length > 0 ? figures.get(peers[0].name) : undefined;
      console.log(figuresRow(size, name, outcome, { peer, smaller: smaller.get(name), check }));
    }
    smaller = figures;
  }
  return sound;
}
