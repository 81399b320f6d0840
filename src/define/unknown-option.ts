import { MassifError } from '../data/errors.ts';
import { nearestName } from '../data/suggest.ts';

/**
 * What scikit-learn, papers and our other methods call an option: too far off in spelling for `nearestName`.
 * Of the options that a name is listed for, a function suggests the first that it has.
 */
const FOREIGN_NAMES: Readonly<Record<string, string>> = {
  radius: 'dc eps epsilon cluster_selection_epsilon',
  k: 'n_clusters n_components num_clusters clusters',
  dims: 'n_components dimension',
  minPoints: 'min_samples min_pts',
  neighbors: 'n_neighbors k',
  weights: 'sample_weight',
  restarts: 'n_init tries',
  seed: 'random_state',
  maxIterations: 'max_iter max_trials',
  tolerance: 'tol residual_threshold',
  seeding: 'init',
  selection: 'cluster_selection_method',
  covariance: 'covariance_type',
  regularization: 'reg_covar',
  height: 'distance_threshold',
  average: 'average_method',
  density: 'kernel',
};

const plain = (name: string): string => name.toLowerCase().replaceAll('_', '');

export function unknownOption(owner: string, name: string, known: readonly string[]): MassifError {
  const isName = (other: string): boolean => plain(other) === plain(name);
  const meant =
    known.find(isName) ??
    Object.keys(FOREIGN_NAMES).find(
      (ours) => known.includes(ours) && FOREIGN_NAMES[ours].split(' ').some(isName),
    ) ??
    nearestName(name, known);
  const advice = meant ? `Did you mean "${meant}"?` : `Its options are ${known.join(', ')}.`;
  return new MassifError('UNKNOWN_OPTION', `${owner} has no option "${name}". ${advice}`);
}
