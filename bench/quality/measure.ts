import { adjustedRandIndex, MassifError } from '../../src/index.ts';
import type { Entrant, Mode } from './entrants.ts';
import type { LabeledSet } from './sets.ts';

/** A finished run has a score; any other has a `problem`. */
interface Outcome {
  readonly score?: number;
  readonly problem?: string;
  readonly seconds: number;
}
/** By the name of the set. */
export type Outcomes = Record<string, Outcome>;
/** By the name of the entrant. */
export type Results = Record<string, { limit: number } & Partial<Record<Mode, Outcomes>>>;

const OUT_OF_TIME = 'out of time';
const MILLISECONDS_A_CHECK = 20;

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export async function labelsOf(
  entrant: Entrant,
  mode: Mode,
  set: LabeledSet,
  signal?: AbortSignal,
): Promise<Int32Array> {
  const k = new Set(set.truth.filter((label) => label !== 'noise')).size;
  const options = { ...entrant.options, ...(mode === 'k given' && { k }), backend: 'cpu', signal };
  return (await entrant.method(set.points, options)).labels;
}

/** The adjusted Rand index without the true noise. What a method calls noise is one more cluster. */
export function scoreOf(labels: Int32Array, { truth }: LabeledSet): number {
  const isScored = (_: unknown, row: number): boolean => truth[row] !== 'noise';
  return adjustedRandIndex(labels.filter(isScored), truth.filter(isScored));
}

/** The limit is in processor time, so that other work on the machine does not count against a method. */
async function attempt(entrant: Entrant, mode: Mode, set: LabeledSet, limit: number): Promise<Outcome> {
  const start = processorSeconds();
  const spent = (): number => processorSeconds() - start;
  const controller = new AbortController();
  const watch = setInterval(() => spent() > limit && controller.abort(), MILLISECONDS_A_CHECK);
  try {
    const labels = await labelsOf(entrant, mode, set, controller.signal);
    return { seconds: spent(), score: scoreOf(labels, set) };
  } catch (error) {
    if (!(error instanceof MassifError)) console.error(`${entrant.name} broke on ${set.name}:`, error);
    return { seconds: spent(), problem: controller.signal.aborted ? OUT_OF_TIME : String(error) };
  } finally {
    clearInterval(watch);
  }
}

/**
 * `sets` come smallest first. One is not tried if time ran out on two with no more rows and no more
 * columns. What finished in `earlier`, under a lower limit, is kept.
 */
export async function measure(
  entrant: Entrant,
  mode: Mode,
  sets: LabeledSet[],
  limit: number,
  earlier: Outcomes = {},
): Promise<Outcomes> {
  const outcomes = { ...earlier };
  const tooSlow: LabeledSet[] = [];
  for (const set of sets) {
    if (earlier[set.name]?.score !== undefined) continue;
    const isHopeless = tooSlow.filter(({ points }) => points.dims <= set.points.dims).length >= 2;
    outcomes[set.name] = isHopeless
      ? { seconds: 0, problem: 'not tried' }
      : await attempt(entrant, mode, set, limit);
    if (outcomes[set.name].problem === OUT_OF_TIME) tooSlow.push(set);
  }
  return outcomes;
}
