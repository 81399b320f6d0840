// Every exported method, with what the suite needs to know about it. A method that needs more than
// `k` says so in settings/<name>.ts, whose default export may have:
//   options(k, { unit, offset })  its options for blobs in k clusters, at offset + unit × their usual places
//   few({ rows, k, radius })      its options for a handful of rows, in k clusters that hold together at that radius
//   data                          { rows, truth } with three clusters, in place of the usual blobs
//   extra                         { check: options } for a check that needs more, such as a variant that takes its metric
//   exempt                        { check: reason } for a check that the method's own definition rules out;
//                                 the check 'few' stands for all that take a handful of rows

import { describe, expect, it } from 'vitest';
import { methods } from '../../src/catalog.ts';
import { BACKENDS, eagerContext } from '../support/engines.ts';
import { blobs } from '../support/points.ts';

const SETTINGS = import.meta.glob('./settings/*.ts', { eager: true, import: 'default' });
const BLOBS = blobs({
  centers: [
    [30, 2],
    [3, 28],
    [-22, -20],
  ],
  count: 240,
});

/** Left to itself the host would keep work as small as the suite's, and the CPU be compared with itself. */
const EAGER = eagerContext();
export const on = (backend) => (backend === 'gpu' ? { backend, context: EAGER } : { backend });

function subjectOf(method) {
  const { definition } = method;
  const has = (option) => option in definition.options;
  const onlyK = (k) => (has('k') ? { k } : {});
  const settings = SETTINGS[`./settings/${definition.name}.ts`] ?? {};
  const { options = onlyK, few = ({ k }) => onlyK(k), data = BLOBS, extra = {}, exempt = {} } = settings;
  const usualFits = {};
  const fit = (backend, points = data.rows, { k = 3, unit = 1, offset = 0, ...more } = {}) =>
    method(points, { ...options(k, { unit, offset }), ...on(backend), ...more });
  return {
    name: definition.name,
    method,
    ...data,
    extra,
    exempt,
    has,
    accepts: (option, value) => has(option) && definition.options[option].accepts(value),
    fit,
    usualFit(backend) {
      usualFits[backend] ??= fit(backend);
      return usualFits[backend];
    },
    fitFew: (backend, { rows, k, radius, points = rows }, more = {}) =>
      method(points, { ...few({ rows, k, radius }), ...on(backend), ...more }),
  };
}

export const subjects = methods.map(subjectOf);

/** A test of `body(subject, backend)` on each backend, for each subject that is `concerned` and not exempt. */
export function checkEach(check: string, concerned, body): void {
  const chosen = subjects.filter((subject) => !subject.exempt[check] && concerned(subject));
  describe.each(BACKENDS)('on %s', (backend) => {
    for (const subject of chosen) it(subject.name, () => body(subject, backend));
  });
}

export const all = (): boolean => true;

export function withoutTimings({ timings: _, ...result }) {
  return result;
}

export function failure(code: string, text = '') {
  return { name: 'MassifError', code, message: expect.stringContaining(text) };
}

function holdsNaN(value): boolean {
  return typeof value === 'object' && value !== null
    ? Object.values(value).some(holdsNaN)
    : Number.isNaN(value);
}

/** A label for each row, every cluster in use, and no NaN in any field. */
export function expectWellFormed(result, count: number): void {
  const { labels, clusterCount } = result;
  expect(labels).toBeInstanceOf(Int32Array);
  expect(labels).toHaveLength(count);
  const used = [...new Set(labels)].filter((label) => label !== -1).sort((a, b) => a - b);
  expect(used).toEqual(Array.from({ length: clusterCount }, (_, label) => label));
  expect(Object.keys(result).filter((field) => holdsNaN(result[field]))).toEqual([]);
}
