import { hostSteps, meetings, type Shape, type Work, walks } from '../backend/workload.ts';
import type { Model } from './model.ts';

/** What applying a model takes: a search among its exemplars, or else a meeting with each cluster. */
export function labelingWork(model: Model, points: Shape): Work[] {
  const { count, dims } = points;
  return model.kind === 'exemplars'
    ? [walks({ count: model.labels.length, dims }, 1, 1, count)]
    : [meetings(points, 4 * model.clusterCount), hostSteps(points, 20)];
}
