import { buffer } from 'node:stream/consumers';
import { type ReadOptions, readOptions } from '../io/options.ts';
import type { Source } from '../io/source.ts';
import { type Arguments, parseSwitch, splitList, usageError } from './arguments.ts';

/** Each option of `readPoints` is a flag of the same name. */
export const READING_FLAGS = Object.fromEntries(
  Object.keys(readOptions).map((name) => [name, { type: 'string' }]),
) as Record<keyof ReadOptions, { type: 'string' }>;

export const STANDARD_INPUT = '-';

const DELIMITER_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', ' '],
]);

/** The values are not checked here: `readPoints` does that. */
export function readingOptions(
  { all, last }: Arguments<keyof ReadOptions>,
  alsoIgnored: string[],
  takesCategories = false,
): ReadOptions {
  if (!takesCategories && last('categories') !== undefined)
    throw usageError('--categories needs a method that takes them: add --method mixed-peaks.');
  const list = (name: keyof ReadOptions): string[] => all(name).flatMap(splitList);
  const [header, delimiter] = [last('header'), last('delimiter')];
  return {
    columns: last('columns') && list('columns'),
    ignore: [...list('ignore'), ...alsoIgnored],
    categories: takesCategories && list('categories'),
    missing: list('missing'),
    format: last('format')?.toLowerCase(),
    header: header && parseSwitch(header),
    delimiter: delimiter && (DELIMITER_NAMES.get(delimiter) ?? delimiter),
    decimal: last('decimal'),
    encoding: last('encoding'),
  } as ReadOptions;
}

/** What a file operand stands for. */
export async function sourceOf(file: string): Promise<Source> {
  if (file !== STANDARD_INPUT) return file;
  if (process.stdin.isTTY)
    throw usageError('"-" reads standard input, but nothing is piped in. Give a file.');
  return Object.assign(await buffer(process.stdin), { name: 'standard input' });
}

/** A reader's advice names its options; here it should name the flags. */
export function inFlags(message: string): string {
  return message.replace(/(?:the option|^Option) "(\w+)"/g, (words, name: string) =>
    Object.hasOwn(readOptions, name) ? `--${name}` : words,
  );
}
