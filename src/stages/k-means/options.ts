import { choice, integer, number } from '../../define/options.ts';
import { DEFAULT_ITERATIONS, DEFAULT_TOLERANCE } from './fit.ts';
import { SEEDINGS, type Seeding } from './seeding.ts';

export const seedingOption = choice(Object.keys(SEEDINGS) as Seeding[], {
  default: 'auto',
  help: 'How the starting centres are picked',
});

/** When a k-means run ends. */
export const stoppingOptions = {
  maxIterations: integer({
    default: DEFAULT_ITERATIONS,
    min: 0,
    help: 'The most iterations of one k-means run',
  }),
  tolerance: number({
    default: DEFAULT_TOLERANCE,
    min: 0,
    help: `Ends a run when the centres' squared shifts sum to less than this share of a column's mean variance`,
  }),
};
