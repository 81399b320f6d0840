import { integer, type Option } from './options.ts';

/** An option that takes a whole number, or one of a few words. */
export function integerOr<const Word extends string>(
  words: readonly Word[],
  { help, min, default: byDefault }: { help: string; min: number; default: NoInfer<Word> | number },
): Option<Word | number> {
  const numbers = integer({ help, min });
  return {
    ...numbers,
    default: byDefault,
    expects: `${words.map((word) => `'${word}'`).join(', ')} or ${numbers.expects}`,
    accepts: (value) => words.includes(value as Word) || numbers.accepts(value),
  };
}
