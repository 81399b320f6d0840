import { Call, type CallOptions, type CallReport } from '../../../backend/call.ts';
import type { Engine } from '../../../backend/engine.ts';
import { meetings } from '../../../backend/workload.ts';
import type { Preparation } from '../../../data/prepare.ts';
import { restoreRows } from '../../../data/restore.ts';
import { listTrips, tripsOf } from '../../../data/trips.ts';
import { callOptions, invalidOption } from '../../../define/common-options.ts';
import { labelBufferOption } from '../../../define/method.ts';
import { requireKind } from '../../../define/model-function.ts';
import { type Given, integer, resolveOptions } from '../../../define/options.ts';
import type { Model } from '../../../models/model.ts';
import { assignTrips, type Routes } from '../../../models/routes/assign.ts';
import { type Cells, Grid } from '../../../models/routes/grid.ts';
import { costsOf } from '../../../models/routes/network.ts';
import { routesOf } from '../../../models/routes/routes.ts';
import { type PreparedTrips, prepareTrips, type TripData } from './input.ts';

export interface TrackNames {
  /** For rows: the name of each trip, in the order of their first rows. */
  readonly tracks: (number | string)[] | undefined;
}

interface Assignment extends TrackNames, CallReport {
  /** For each row, the cluster of its trip. With lists of segments, one for each trip. */
  readonly labels: Int32Array<ArrayBuffer>;
  /** For each trip, its cluster. */
  readonly tripLabels: Int32Array;
}

interface Continuations extends TrackNames, CallReport {
  /** For each trip, the segments that come next: at most `steps`. */
  readonly segments: number[][];
  /** For GPS tracks: the longitude and latitude of each of those segments. */
  readonly paths: number[][][] | undefined;
}

const tripOptions = { invalid: invalidOption, ...callOptions };
export const assignOptions = { ...tripOptions, labelBuffer: labelBufferOption };
export const nextOptions = {
  steps: integer({ default: 1, min: 1, max: 10_000, help: 'The most segments to predict' }),
  history: integer({
    min: 1,
    help: 'The newest segments that choose the cluster; by default as many as one has seen',
  }),
  ...tripOptions,
};

/** The longitude and latitude of each cell. */
export function cellCenters(cells: Cells): number[][] {
  const grid = new Grid(cells);
  return Array.from(cells.keys, (key) => grid.centerOf(key));
}

async function onTrips<Fields extends object>(
  name: string,
  [anyModel, data]: [Model, TripData],
  options: CallOptions & Preparation & { labelBuffer?: GPUBuffer },
  work: (engine: Engine, routes: Routes, input: PreparedTrips) => Promise<Fields>,
) {
  const model = requireKind(name, anyModel, 'routes');
  const call = new Call(options);
  const input = await prepareTrips(call, data, model, options.invalid);
  const segments = { count: input.trips.segments.length, dims: 1 };
  const [fields, report] = await call.run(
    { name, ...segments, parts: [meetings(segments, 200 * model.clusterCount)] },
    (engine) => engine.stage('predict', 1, () => work(engine, routesOf(model), input)),
    input.warnings,
  );
  const restored = restoreRows(fields, { labels: 'perPoint' }, input);
  if (options.labelBuffer)
    await call.writeLabels((restored as { labels: Int32Array }).labels, options.labelBuffer);
  return { ...restored, tracks: input.tracks, ...report };
}

export async function assign(
  model: Model,
  data: TripData,
  given?: Given<typeof assignOptions>,
): Promise<Assignment> {
  const name = 'trajClusivat.assign';
  return onTrips(
    name,
    [model, data],
    resolveOptions(name, assignOptions, given),
    async (engine, routes, input) => {
      const tripLabels = await assignTrips(engine, costsOf(input.network), routes, input.trips);
      return { labels: input.tripOfRow.map((trip) => tripLabels[trip]), tripLabels };
    },
  );
}

export async function next(
  model: Model,
  data: TripData,
  given?: Given<typeof nextOptions>,
): Promise<Continuations> {
  const name = 'trajClusivat.next';
  const options = resolveOptions(name, nextOptions, given);
  const { steps, history } = options;
  return onTrips(name, [model, data], options, async (engine, routes, { trips, network, cells }) => {
    const { chains, prior } = routes;
    const recent = history === undefined ? undefined : { history, costs: costsOf(network) };
    const choose = async (paths: number[][]): Promise<ArrayLike<number>> =>
      recent
        ? assignTrips(engine, recent.costs, routes, tripsOf(paths.map((path) => path.slice(-recent.history))))
        : paths.map((path) => chains.likeliest(path, prior, true));
    const known = listTrips(trips);
    const paths = known.map((trip) => Array.from(trip));
    let open = paths;
    for (let step = 0; step < steps && open.length > 0; step++) {
      const clusters = await engine.stage('step', 1 / steps, () => choose(open));
      open = open.filter((path, at) => {
        const segment = chains.successor(clusters[at], path[path.length - 1], path.at(-2));
        if (segment >= 0) path.push(segment);
        return segment >= 0;
      });
    }
    const segments = paths.map((path, trip) => path.slice(known[trip].length));
    const centers = cells && cellCenters(cells);
    return { segments, paths: centers && segments.map((path) => path.map((cell) => [...centers[cell]])) };
  });
}
