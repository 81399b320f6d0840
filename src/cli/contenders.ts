import { type AnyMethod, methods } from '../catalog.ts';
import { splitList } from './arguments.ts';
import { findMethod } from './methods.ts';

export interface DataShape {
  readonly count: number;
  /** The columns of numbers. */
  readonly dims: number;
  readonly hasCategories: boolean;
}

const FEW_COLUMNS = 16;
const FEW_ROWS = 20_000;
const MANY_ROWS = 200_000;

const hasNumbers = ({ dims }: DataShape): boolean => dims > 0;
const isNarrow = ({ dims }: DataShape): boolean => dims > 0 && dims <= FEW_COLUMNS;
const isWide = ({ dims }: DataShape): boolean => dims > FEW_COLUMNS;

/** One or two methods of each family, and the data that each is meant for. */
const SUITS: Readonly<Record<string, (data: DataShape) => boolean>> = {
  cluster: () => true,
  mixedPeaks: ({ hasCategories }) => hasCategories,
  kMeans: hasNumbers,
  gaussianMixture: (data) => hasNumbers(data) && data.dims <= 4 * FEW_COLUMNS,
  agglomerative: (data) => hasNumbers(data) && data.count <= FEW_ROWS,
  spectral: (data) => hasNumbers(data) && data.count <= MANY_ROWS,
  densityPeaks: (data) => hasNumbers(data) && data.count <= MANY_ROWS,
  hdbscan: (data) => isNarrow(data) || (isWide(data) && data.count <= FEW_ROWS),
  dbscan: isNarrow,
  euclideanClusters: ({ dims, count }) => dims === 3 && count > FEW_ROWS,
  skeleton: hasNumbers,
  clusivat: (data) => isNarrow(data) && data.count > FEW_ROWS,
  fensivat: isWide,
  depddp: isWide,
};

/** The methods of --methods, if it was given. */
export function namedMethods(lists: readonly string[]): AnyMethod[] | undefined {
  const names = lists.flatMap(splitList);
  if (names.length === 0) return undefined;
  return [...new Set(names.flatMap((name) => (name === 'all' ? methods : findMethod(name))))];
}

/** Without `data`, all that might be chosen. */
export function suitableMethods(data?: DataShape): AnyMethod[] {
  return Object.entries(SUITS)
    .filter(([, suits]) => !data || suits(data))
    .map(([name]) => findMethod(name));
}
