import { uploadFloats } from '../backend/columns/sort.ts';
import { linkToDenser } from '../backend/passes/peak-forest.ts';
import { densities, walks } from '../backend/workload.ts';
import { perPoint } from '../data/prepare.ts';
import { isNumberList } from '../data/rows.ts';
import { metricOption } from '../define/common-options.ts';
import { custom, type Option } from '../define/options.ts';
import { defineResidentFunction, type Split } from '../define/resident.ts';
import { densityColumn, densityOptions } from '../stages/peaks/density.ts';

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

export const kernelDensity = defineResidentFunction({
  name: 'kernelDensity',
  summary: 'The density at each point, itself not counted',
  options: { ...densityOptions, metric: metricOption },
  rowFields: { density: 'perPoint' },
  workload: (points, options) => [densities(points, options)],
  async run({ engine, points, deliver }, options): Promise<Split<KernelDensity, 'density'>> {
    const { density, radius } = await engine.stage('density', 1, () =>
      densityColumn(engine, points, options),
    );
    return [{ radius }, (await deliver({}, { density }))[1]];
  },
});

const givenDensity = custom({
  help: 'The density of each point; of two equal ones, the lower row counts as denser',
  expects: 'a list with one number for each row',
  accepts: isNumberList,
});

export const nearestDenser = defineResidentFunction({
  name: 'nearestDenser',
  summary: 'The nearest denser point of each point, and the distance to it',
  options: {
    density: { ...givenDensity, required: true } as Option<ArrayLike<number>>,
    metric: metricOption,
  },
  rowFields: { parent: 'rowsPerPoint', delta: 'perPoint' },
  workload: (points) => [walks(points, 1)],
  async run(input, options): Promise<Split<NearestDenser, keyof NearestDenser>> {
    const { engine, points } = input;
    const density = uploadFloats(engine, perPoint(input, 'density', options.density));
    const { parent, delta } = await engine.stage('parents', 1, () => linkToDenser(engine, points, density));
    return input.deliver({}, { parent, delta });
  },
});
