import { Call, type CallOptions, type CallReport } from '../../../backend/call.ts';
import { hostSteps, meetings } from '../../../backend/workload.ts';
import { prepare } from '../../../data/prepare.ts';
import { inputError, type Points } from '../../../data/rows.ts';
import { isEmptyChunk } from '../../../data/source.ts';
import { callOptions } from '../../../define/common-options.ts';
import { labelBufferOption, shortfallWarnings } from '../../../define/method.ts';
import { flag, type Given, resolveOptions } from '../../../define/options.ts';
import { maximinCountOf } from '../../../stages/vat/sample.ts';
import { samplingOptions, viewOptions } from './options.ts';
import { Sampler, type Turnover } from './sampler.ts';
import { loadState, type StreamState, saveState } from './saved-state.ts';
import { assessSample, cutRuleOf } from './snapshot.ts';

export const placeOptions = { backend: callOptions.backend, context: callOptions.context };
export const watchOptions = { signal: callOptions.signal, onProgress: callOptions.onProgress };
export const openOptions = { ...samplingOptions, ...placeOptions };
export const snapshotOptions = {
  ...viewOptions,
  labels: flag('Also labels every point that is held'),
  labelBuffer: labelBufferOption,
  ...watchOptions,
};
type Place = Pick<CallOptions, keyof typeof placeOptions>;

type Snapshot = Awaited<ReturnType<typeof assessSample>>['found'] &
  CallReport & {
    /** The number, in the whole stream, of the oldest point that is held. */
    readonly first: number;
    /** How many points are held. */
    readonly count: number;
    /** If asked for: for each point that is held, its normal cluster, or −1 for an anomaly. */
    readonly labels?: Int32Array;
    /** With `labels`: for each point that is held, the number of its anomalous group, or −1. */
    readonly anomalyGroup?: Int32Array;
  };

/** Calls take turns, in the order in which they were made. One that fails changes nothing. */
export interface SivatStream {
  /** Adds a chunk of points, and says how the sample changed. */
  push(chunk: Points, options?: Given<typeof watchOptions>): Promise<Turnover & CallReport>;
  /** The clusters, anomalies and image of the stream as it stands. */
  snapshot(options?: Given<typeof snapshotOptions>): Promise<Snapshot>;
  /** Bytes for `incSivat.resume`. */
  save(): Promise<Uint8Array>;
}

function streamOf({ sampling, sampler: resumed }: StreamState, place: Place): SivatStream {
  let sampler = resumed;
  let lastTurn: Promise<unknown> = Promise.resolve();
  function inTurn<T>(work: () => Promise<T> | T): Promise<T> {
    const turn = lastTurn.then(work);
    lastTurn = turn.catch(() => undefined);
    return turn;
  }

  async function push(chunk: Points, given?: unknown): Promise<Turnover & CallReport> {
    const call = new Call({ ...place, ...resolveOptions('push', watchOptions, given) });
    if (isEmptyChunk(chunk)) {
      const [unchanged, report] = await call.run(
        { name: 'push', count: 0, dims: 1, parts: [] },
        async () => ({
          added: 0,
          removed: 0,
        }),
      );
      return { ...unchanged, ...report };
    }
    const { points, frame, warnings } = prepare(await call.rows(chunk), sampling, sampler?.frame);
    const next = sampler ?? new Sampler(sampling, frame);
    // The points that are held are met again only if the chunk changes the Maximin points.
    const { count, dims } = points;
    const parts = [meetings(points, sampling.maximinCount, 2), hostSteps(points, 1000)];
    const [step, report] = await call.run(
      { name: 'push', count, dims, parts, isUntimed: true },
      (engine) => engine.stage('sample', 1, () => next.plan(engine, points)),
      warnings,
    );
    sampler = next;
    return { ...next.commit(step), ...report };
  }

  async function snapshot(given?: unknown): Promise<Snapshot> {
    const options = resolveOptions('snapshot', snapshotOptions, given);
    cutRuleOf(options);
    const current = sampler;
    if (!current) throw inputError('This stream has no points yet: push some first.');
    const points = current.held.points();
    const { labelBuffer } = options;
    const isLabeled = options.labels || labelBuffer;
    const size = current.choices.sample.length;
    const met = { count: isLabeled ? points.count : size, dims: points.dims };
    const workload = { name: 'snapshot', ...met, parts: [meetings(met, size), hostSteps(met, 100)] };
    const call = new Call({ ...place, ...options });
    const [fields, report] = await call.run(workload, async (engine) => {
      const { found, extendTo } = await assessSample(engine, current, options);
      for (const warning of shortfallWarnings(options.k, found.clusterCount)) engine.warn(warning);
      return { ...found, ...(isLabeled ? await extendTo(points) : {}) };
    });
    if (labelBuffer) await call.writeLabels(fields.labels as Int32Array, labelBuffer);
    return { first: current.held.first, count: points.count, ...fields, ...report };
  }

  return {
    push: (chunk, options) => inTurn(() => push(chunk, options)),
    snapshot: (options) => inTurn(() => snapshot(options)),
    save: () => inTurn(() => saveState({ sampling, sampler })),
  };
}

/** A stream with no points yet. */
export function open(given?: Given<typeof openOptions>): SivatStream {
  const { backend, context, ...sampling } = resolveOptions('incSivat.open', openOptions, given);
  return streamOf(
    { sampling: { ...sampling, maximinCount: maximinCountOf(sampling) } },
    { backend, context },
  );
}

/** The stream that gave `saved`, as it was then. */
export function resume(saved: Uint8Array | ArrayBuffer, given?: Given<typeof placeOptions>): SivatStream {
  return streamOf(loadState(saved), resolveOptions('incSivat.resume', placeOptions, given));
}
