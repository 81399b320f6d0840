import type { CallReport } from '../backend/call.ts';
import { optionError } from '../data/errors.ts';
import type { Points } from '../data/rows.ts';
import type { PointSource } from '../data/source.ts';
import type { TableRows } from '../data/table.ts';
import type { Model } from '../models/model.ts';
import { type Definition, defineFunction, type PointFunction } from './function.ts';
import { custom, type Schema } from './options.ts';

export interface Clustering {
  /** For each row, its cluster from 0 to clusterCount − 1, or −1 for noise. */
  readonly labels: Int32Array;
  /** The number of clusters; noise is not one. */
  readonly clusterCount: number;
  /** What `predict` needs to label new points, and what `saveModel` stores. */
  readonly model: Model;
}

/** What every clustering method gives. */
export type ClusterResult = Clustering & CallReport;

export const labelBufferOption = custom({
  kind: 'runtime',
  help: `Receives the labels as i32, in row order. It needs the usage STORAGE or COPY_DST, and its device in "context"`,
  expects: 'a GPUBuffer',
  accepts: (value): value is GPUBuffer => typeof (value as GPUBuffer | null)?.mapAsync === 'function',
});
export type WithLabelBuffer<S> = S & { labelBuffer: typeof labelBufferOption };

export type Method<S extends Schema, Fields extends Clustering, Data = Points> = PointFunction<
  WithLabelBuffer<S>,
  Fields,
  Data
> & {
  readonly definition: {
    readonly citation: string;
    /** Only a method that takes a source of chunks has it: whether these options suit one. */
    streams?(options: Readonly<Record<string, unknown>>): boolean;
  };
};

export interface AnyMethod {
  (
    points: Points | TableRows | PointSource,
    options?: Readonly<Record<string, unknown>>,
  ): Promise<ClusterResult>;
  readonly definition: Method<Schema, Clustering>['definition'];
}

export function checkK(k: number | undefined, pointCount: number): void {
  if (k !== undefined && k > pointCount)
    throw optionError('k', `is ${k}, but there are only ${pointCount} points`);
}

export function shortfallWarnings(k: number | undefined, clusterCount: number): string[] {
  if (k === undefined || clusterCount >= k) return [];
  return [
    `Option "k" is ${k}, but these points give only ${clusterCount} distinct cluster${clusterCount === 1 ? '' : 's'}.`,
  ];
}

/** A clustering method. Its schema is the one description of its options. */
export function defineMethod<S extends Schema, Fields extends Clustering, Data = Points>(
  definition: Definition<S, Fields, Data> & { readonly citation: string },
): Method<S, Fields, Data> {
  const method = defineFunction<S, Fields, Data>({
    ...definition,
    options: { ...definition.options, labelBuffer: labelBufferOption },
    rowFields: { labels: 'perPoint', ...definition.rowFields },
    async run(input, options) {
      const { k } = options as { k?: number };
      checkK(k, input.points.count);
      const clustering = await definition.run(input, options);
      for (const warning of shortfallWarnings(k, clustering.clusterCount)) input.engine.warn(warning);
      return clustering;
    },
  });
  return Object.assign(method, { definition: { ...method.definition, citation: definition.citation } });
}
