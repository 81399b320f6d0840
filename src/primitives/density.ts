import { perPoint } from '../data/prepare.ts';
import { isNumberList } from '../data/rows.ts';
import { metricOption } from '../define/common-options.ts';
import { defineFunction } from '../define/function.ts';
import { custom, type Option } from '../define/options.ts';
import { densityOptions, estimateDensity } from '../stages/peaks/density.ts';
import { peakForest } from '../stages/peaks/peak-forest.ts';

interface KernelDensity {
  /** The density at each point, itself not counted. */
  density: Float32Array;
  /** The cut-off distance, as given or found; `'knn'` has none. */
  radius: number | undefined;
}

interface NearestDenser {
  /** The row of each point's nearest denser point; −1 for the densest. */
  parent: Int32Array;
  /** Each point's distance to its parent; for the densest, to the farthest point. */
  delta: Float32Array;
}

export const kernelDensity = defineFunction({
  name: 'kernelDensity',
  summary: 'The density at each point, itself not counted',
  options: { ...densityOptions, metric: metricOption },
  rowFields: { density: 'perPoint' },
  async run({ engine, points }, options): Promise<KernelDensity> {
    const { density, radius } = await engine.stage('density', 1, () =>
      estimateDensity(engine, points, options),
    );
    return { density, radius };
  },
});

const givenDensity = custom({
  help: 'The density of each point; of two equal ones, the lower row counts as denser',
  expects: 'a list with one number for each row',
  accepts: isNumberList,
});

export const nearestDenser = defineFunction({
  name: 'nearestDenser',
  summary: 'The nearest denser point of each point, and the distance to it',
  options: {
    density: { ...givenDensity, required: true } as Option<ArrayLike<number>>,
    metric: metricOption,
  },
  rowFields: { parent: 'rowsPerPoint', delta: 'perPoint' },
  async run(input, options): Promise<NearestDenser> {
    const { engine, points } = input;
    const density = perPoint(input, 'density', options.density);
    const { parent, delta } = await engine.stage('parents', 1, () => peakForest(engine, points, density));
    return { parent, delta };
  },
});
