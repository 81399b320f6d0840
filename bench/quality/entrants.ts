import { type AnyMethod, methods } from '../../src/catalog.ts';
import { agglomerative, hdbscan } from '../../src/index.ts';

export const MODES = ['k given', 'no k'] as const;
export type Mode = (typeof MODES)[number];

export interface Entrant {
  readonly name: string;
  readonly method: AnyMethod;
  readonly options?: Readonly<Record<string, unknown>>;
  readonly modes: readonly Mode[];
}

/** The yardsticks, which run to the end whatever the limit. */
export const UNLIMITED = ['cluster', 'kMeans', 'hdbscan', 'HDBSCAN (15)', 'Genie'];
/** Their `k` is optional, but they do not estimate it. */
const NEED_K = ['agglomerative', 'kMeans', 'mdh'];
const NOT_FOR_POINTS = ['trajClusivat'];

function modesOf({ definition: { name, options } }: AnyMethod): readonly Mode[] {
  if (!options.k) return ['no k'];
  return options.k.required || NEED_K.includes(name) ? ['k given'] : MODES;
}

function runsAtDefaults({ definition: { name, options } }: AnyMethod): boolean {
  const needsMore = Object.entries(options).some(([option, { required }]) => required && option !== 'k');
  return !needsMore && !NOT_FOR_POINTS.includes(name);
}

export const ENTRANTS: Entrant[] = [
  ...methods
    .filter(runsAtDefaults)
    .map((method) => ({ name: method.definition.name, method, modes: modesOf(method) })),
  { name: 'Genie', method: agglomerative as AnyMethod, options: { linkage: 'genie' }, modes: ['k given'] },
  { name: 'HDBSCAN (15)', method: hdbscan as AnyMethod, options: { minClusterSize: 15 }, modes: ['no k'] },
];
