import { describeValue, MassifError, optionError } from '../data/errors.ts';
import { nearestName } from '../data/suggest.ts';

/** One option: all that validation, the command line, forms and the reference know about it. */
export interface Option<Value> {
  /** `json` is data with a structure of its own; `runtime` cannot be written down (a signal, a callback). */
  readonly kind: 'integer' | 'number' | 'boolean' | 'choice' | 'json' | 'runtime';
  readonly help: string;
  /** Completes the sentence "it must be …". */
  readonly expects: string;
  readonly default?: Value;
  readonly required?: boolean;
  readonly min?: number;
  readonly max?: number;
  readonly choices?: readonly string[];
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
}): Option<Value | undefined> {
  return { kind: 'json', ...description };
}

/** What papers, other libraries and our other methods call an option: too far off in spelling for `nearestName`. */
const FOREIGN_NAMES = new Map([
  ...['dc', 'eps', 'epsilon'].map((name) => [name, 'radius'] as const),
  ...['clusters', 'nclusters', 'numclusters'].map((name) => [name, 'k'] as const),
  ...['minpts', 'minsamples'].map((name) => [name, 'minPoints'] as const),
  ['randomstate', 'seed'],
  ['maxiter', 'maxIterations'],
  ['tol', 'tolerance'],
  ['kernel', 'density'],
  ['dims', 'dimension'],
  ['restarts', 'tries'],
  ['k', 'neighbors'],
]);

function unknownOption(owner: string, name: string, known: string[]): MassifError {
  const ours = FOREIGN_NAMES.get(name.toLowerCase().replaceAll('_', ''));
  const meant = ours && known.includes(ours) ? ours : nearestName(name, known);
  const advice = meant ? `Did you mean "${meant}"?` : `Its options are ${known.join(', ')}.`;
  return new MassifError('UNKNOWN_OPTION', `${owner} has no option "${name}". ${advice}`);
}

export function resolveOptions<S extends Schema>(owner: string, schema: S, given: unknown = {}): Resolved<S> {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    const problem = `The options of ${owner} must be an object, not ${describeValue(given)}.`;
    throw new MassifError('INVALID_OPTION', problem);
  }
  for (const name of Object.keys(given)) {
    if (!Object.hasOwn(schema, name)) throw unknownOption(owner, name, Object.keys(schema));
  }
  const resolved: Record<string, unknown> = {};
  for (const [name, option] of Object.entries(schema)) {
    const value = (given as Record<string, unknown>)[name];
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
