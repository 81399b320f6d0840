import { describeValue, MassifError, optionError } from '../data/errors.ts';
import { isNumberList } from '../data/rows.ts';
import { unknownOption } from './unknown-option.ts';

/** One option: all that validation, the command line, forms and the reference know about it. */
export interface Option<Value> {
  /** `json` is data with a structure of its own; `runtime` cannot be written down (a signal, a callback). */
  readonly kind: 'integer' | 'number' | 'boolean' | 'choice' | 'json' | 'runtime';
  /** What it means, in a line. */
  readonly help: string;
  /** Completes the sentence "it must be …". */
  readonly expects: string;
  /** What it is when it is not given. */
  readonly default?: Value;
  /** Whether a call without it is refused. */
  readonly required?: boolean;
  /** The least number that it takes. */
  readonly min?: number;
  /** The greatest number that it takes. */
  readonly max?: number;
  /** The words that a `choice` takes. */
  readonly choices?: readonly string[];
  /** Its deprecated name, which works wherever the present one does. */
  readonly formerly?: string;
  /** Whether it takes this value. */
  accepts(value: unknown): boolean;
}

export type Schema = Readonly<Record<string, Option<unknown>>>;
/** Options as a function's body sees them, defaults filled in. */
export type Resolved<S> = { [Name in keyof S]: S[Name] extends Option<infer Value> ? Value : never };
/** Options as a caller writes them. */
export type Given<S> = Partial<Resolved<S>>;

interface Description<Value> {
  help: string;
  default?: Value;
  required?: true;
  formerly?: string;
}
interface Range extends Description<number> {
  min?: number;
  max?: number;
  above?: number;
  below?: number;
}
/** An option with neither a default nor `required` may be left undefined. */
type OptionFor<Value, D> = Option<
  D extends { default: unknown } | { required: true } ? Value : Value | undefined
>;

function numeric(kind: 'integer' | 'number', range: Range): Option<number> {
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity } = range;
  const bounds = Object.entries({ 'at least': min, above, 'at most': max, below })
    .filter(([, bound]) => Number.isFinite(bound))
    .map(([words, bound]) => `${words} ${bound}`);
  const noun = kind === 'integer' ? 'a whole number' : 'a number';
  return {
    ...range,
    kind,
    expects: bounds.length > 0 ? `${noun}, ${bounds.join(' and ')}` : noun,
    accepts: (value) =>
      typeof value === 'number' &&
      (kind === 'number' || Number.isInteger(value)) &&
      value >= min &&
      value <= max &&
      value > above &&
      value < below,
  };
}

export function integer<const D extends Range>(range: D): OptionFor<number, D> {
  return numeric('integer', range) as OptionFor<number, D>;
}

export function number<const D extends Range>(range: D): OptionFor<number, D> {
  return numeric('number', range) as OptionFor<number, D>;
}

export function flag(help: string, byDefault = false): Option<boolean> {
  const accepts = (value: unknown): boolean => typeof value === 'boolean';
  return { kind: 'boolean', help, default: byDefault, expects: 'true or false', accepts };
}

export function choice<const Choice extends string, const D extends Description<NoInfer<Choice>>>(
  choices: readonly Choice[],
  description: D,
): OptionFor<Choice, D> {
  return {
    ...description,
    kind: 'choice',
    choices,
    expects: `one of ${choices.map((name) => `'${name}'`).join(', ')}`,
    accepts: (value) => choices.includes(value as Choice),
  } as OptionFor<Choice, D>;
}

/** An option of any other type, known by a type guard. */
export function custom<Value>(description: {
  help: string;
  expects: string;
  accepts(value: unknown): value is Value;
  kind?: 'json' | 'runtime';
  formerly?: string;
}): Option<Value | undefined> {
  return { kind: 'json', ...description };
}

function isSame(first: unknown, second: unknown): boolean {
  if (!isNumberList(first) || !isNumberList(second)) return first === second;
  return first.length === second.length && Array.from(first).every((entry, at) => entry === second[at]);
}

/** The names that an option answers to. */
export function namesOf(schema: Schema, name: string): string[] {
  const { formerly } = schema[name];
  return formerly ? [name, formerly] : [name];
}

function givenValue(given: Record<string, unknown>, name: string, { formerly }: Option<unknown>): unknown {
  const [value, former] = [given[name], formerly ? given[formerly] : undefined];
  if (value === undefined) return former;
  if (former === undefined || isSame(value, former)) return value;
  throw optionError(name, `and its deprecated name "${formerly}" have different values. Give only "${name}"`);
}

export function resolveOptions<S extends Schema>(owner: string, schema: S, given: unknown = {}): Resolved<S> {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    const problem = `The options of ${owner} must be an object, not ${describeValue(given)}.`;
    throw new MassifError('INVALID_OPTION', problem);
  }
  const known = Object.keys(schema);
  for (const key of Object.keys(given)) {
    if (!known.some((name) => namesOf(schema, name).includes(key))) throw unknownOption(owner, key, known);
  }
  const resolved: Record<string, unknown> = {};
  for (const [name, option] of Object.entries(schema)) {
    const value = givenValue(given as Record<string, unknown>, name, option);
    if (value === undefined) {
      if (option.required) throw optionError(name, `is needed by ${owner}: give ${option.expects}`);
    } else if (!option.accepts(value)) {
      throw optionError(name, `must be ${option.expects}, not ${describeValue(value)}`);
    }
    resolved[name] = value ?? option.default;
  }
  return resolved as Resolved<S>;
}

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
