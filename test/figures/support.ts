import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import {
  accuracy,
  adjustedRandIndex,
  calinskiHarabasz,
  normalizedMutualInfo,
  purity,
  silhouette,
} from '../../src/index.ts';
import { contingency } from '../../src/scores/contingency.ts';
import { BACKENDS } from '../support/engines.ts';

export const DATASETS = new URL('../../../shared/datasets/', import.meta.url);

/** A set by its path without ".csv". Its `rows` hold numbers, words and nulls; `truth` is its last column. */
export function dataset(name) {
  const [, ...lines] = readFileSync(new URL(`${name}.csv`, DATASETS), 'utf8')
    .trim()
    .split(/\r?\n/);
  const cells = lines.map((line) => line.split(','));
  const read = (cell) => (cell === '' ? null : Number.isNaN(Number(cell)) ? cell : Number(cell));
  return { rows: cells.map((row) => row.slice(0, -1).map(read)), truth: cells.map((row) => row.at(-1)) };
}

/** The 31 synthetic sets of at most 10,000 points. */
export function shapeSets() {
  return ['sipu', 'fcps', 'shapes']
    .flatMap((folder) =>
      readdirSync(new URL(folder, DATASETS))
        .filter((file) => file.endsWith('.csv'))
        .map((file) => dataset(`${folder}/${file.slice(0, -4)}`)),
    )
    .filter(({ rows }) => rows.length <= 10_000);
}

/** An expected value that is random, or not given to the digit. */
export function between(low, high) {
  return { low, high };
}

/** The share of pairs on which two labellings agree, with no adjustment for chance. */
function randIndex(labels, truth) {
  const { count, firstSizes, secondSizes, cells } = contingency(labels, truth);
  const pairs = (sizes) => sizes.reduce((total, size) => total + (size * (size - 1)) / 2, 0);
  const inBoth = pairs(cells.map(({ size }) => size));
  return 1 - (pairs(firstSizes) + pairs(secondSizes) - 2 * inBoth) / pairs([count]);
}

const COMMON_MEASURES = {
  ari: ({ labels }, { truth }) => adjustedRandIndex(labels, truth),
  nmi: ({ labels }, { truth }) => normalizedMutualInfo(labels, truth),
  nmiGeometric: ({ labels }, { truth }) => normalizedMutualInfo(labels, truth, { average: 'geometric' }),
  nmiMax: ({ labels }, { truth }) => normalizedMutualInfo(labels, truth, { average: 'max' }),
  accuracy: ({ labels }, { truth }) => accuracy(labels, truth),
  purity: ({ labels }, { truth }) => purity(labels, truth),
  rand: ({ labels }, { truth }) => randIndex(labels, truth),
  silhouette: ({ labels, backend }, { rows }) => silhouette(rows, labels, { backend }),
  calinskiHarabasz: ({ labels, backend }, { rows }) => calinskiHarabasz(rows, labels, { backend }),
  clusters: ({ clusterCount }) => clusterCount,
};

/**
 * One test for each row and backend. A row is [set, options, expected], where `expected` maps a
 * measure to digits that it must round to ('0.9978'), a range from `between`, or an exact value.
 */
export function figures(method, rows, measures = {}) {
  for (const [name, options, expected] of rows) {
    const title = `${name} ${JSON.stringify(options)} gives ${JSON.stringify(expected)}`.replaceAll(
      '%',
      '%%',
    );
    it.each(BACKENDS)(`${title} on %s`, async (backend) => {
      const data = dataset(name);
      const result = await method(data.rows, { ...options, backend }, data);
      for (const [measure, figure] of Object.entries(expected)) {
        const value = await { ...COMMON_MEASURES, ...measures }[measure](result, data);
        if (typeof figure === 'string')
          expect(value.toFixed(figure.split('.')[1]?.length), measure).toBe(figure);
        else if (figure?.low === undefined) expect(value, measure).toEqual(figure);
        else {
          expect(value, measure).toBeGreaterThanOrEqual(figure.low);
          expect(value, measure).toBeLessThanOrEqual(figure.high);
        }
      }
    });
  }
}
