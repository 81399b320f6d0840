import { expect } from 'vitest';
import { checkEach } from '../subjects.ts';

/** `checkEach` for a handful of rows. `fitFew` adds the subject's extra options for this check. */
export function checkFew(check: string, concerned, body): void {
  checkEach(
    check,
    (subject) => !subject.exempt.few && concerned(subject),
    (subject, backend) => {
      const fitFew = (input, more = {}) =>
        subject.fitFew(backend, input, { ...more, ...subject.extra[check] });
      return body({ ...subject, fitFew }, backend);
    },
  );
}

export const having =
  (...options: string[]) =>
  ({ has }): boolean =>
    options.every(has);

export function copies(count: number, row: number[]): number[][] {
  return new Array(count).fill(row);
}

/** A partition as one letter for each row, in order of first appearance, and a dot for noise. */
export function pattern(labels): string {
  const seen = [...new Set(labels)].filter((label) => label >= 0);
  return Array.from(labels, (label) => 'abcdefghijklmnopqrstuvwxyz'[seen.indexOf(label)] ?? '.').join('');
}

/** For a result whose `centers` are coordinates; those of other results are rows. */
export function expectCenters({ centers, labels }, expected: number[][], digits: number): void {
  const inOrder = [...new Set(labels)].map((label) => centers[label]);
  expect(inOrder).toEqual(expected.map((row) => row.map((value) => expect.closeTo(value, digits))));
}

/** The options with which a subject works from lists of this many neighbours, if it can. */
export function listsOf(neighbors: number, { has, accepts }) {
  return { ...(has('neighbors') && { neighbors }), ...(accepts('density', 'knn') && { density: 'knn' }) };
}
