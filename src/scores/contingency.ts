import { describeValue } from '../data/errors.ts';
import { inputError } from '../data/rows.ts';

/** One label for each row. Any value is a class, −1 included. */
export type Labels = ArrayLike<number | string>;

/** How two labellings overlap: the sizes of their classes, and the cells that are not empty. */
export interface Contingency {
  readonly count: number;
  readonly firstSizes: number[];
  readonly secondSizes: number[];
  readonly cells: { readonly first: number; readonly second: number; size: number }[];
}

/** Numbers the classes from 0, in order of first appearance. */
export function numberClasses(labels: Labels, name: string): { classes: Int32Array; sizes: number[] } {
  if (!Array.isArray(labels) && !ArrayBuffer.isView(labels)) {
    throw inputError(`The ${name} must be a list of numbers or strings, not ${describeValue(labels)}.`);
  }
  const numbers = new Map<number | string, number>();
  const sizes: number[] = [];
  const classes = new Int32Array(labels.length);
  for (let row = 0; row < labels.length; row++) {
    const label = labels[row];
    if (typeof label !== 'string' && (typeof label !== 'number' || Number.isNaN(label))) {
      throw inputError(`The ${name} have ${describeValue(label)} in row ${row}; give a number or a string.`);
    }
    classes[row] = numbers.get(label) ?? sizes.push(0) - 1;
    if (sizes[classes[row]]++ === 0) numbers.set(label, classes[row]);
  }
  return { classes, sizes };
}

export function contingency(firstLabels: Labels, secondLabels: Labels): Contingency {
  const firsts = numberClasses(firstLabels, 'first labels');
  const seconds = numberClasses(secondLabels, 'second labels');
  const count = firstLabels.length;
  if (count !== secondLabels.length || count === 0) {
    throw inputError(
      `The two labellings have ${count} and ${secondLabels.length} rows; they need the same number, at least 1.`,
    );
  }
  const cells = new Map<number, Contingency['cells'][number]>();
  for (let row = 0; row < count; row++) {
    const [first, second] = [firsts.classes[row], seconds.classes[row]];
    const key = first * seconds.sizes.length + second;
    const cell = cells.get(key);
    if (cell) cell.size++;
    else cells.set(key, { first, second, size: 1 });
  }
  return { count, firstSizes: firsts.sizes, secondSizes: seconds.sizes, cells: [...cells.values()] };
}
