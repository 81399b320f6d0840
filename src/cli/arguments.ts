import { parseArgs } from 'node:util';
import { describeValue, MassifError } from '../data/errors.ts';
import { nearestName } from '../data/suggest.ts';
import { namesOf, type Option, type Schema } from '../define/options.ts';

export type Flags = Readonly<Record<string, { type: 'string' | 'boolean'; short?: string }>>;

export interface Arguments<Name extends string> {
  readonly operands: string[];
  /** Every value of a flag, in order; a switch has the value ''. */
  all(name: Name): string[];
  last(name: Name): string | undefined;
}

export function usageError(message: string): MassifError {
  return new MassifError('INVALID_OPTION', message);
}

export function suggestion(name: string, known: readonly string[], prefix = ''): string {
  const nearest = nearestName(name, known);
  return nearest ? ` Did you mean ${prefix}${nearest}?` : '';
}

export function kebabCase(name: string): string {
  return name.replace(/(?<=.)[A-Z]/g, '-$&').toLowerCase();
}

export function parseArguments<F extends Flags>(args: string[], flags: F): Arguments<keyof F & string> {
  // Not strict, because Node's own messages suggest nothing and refuse `--missing -999`.
  const { tokens, positionals } = parseArgs({ args, options: flags as Flags, strict: false, tokens: true });
  const given = tokens.filter((token) => token.kind === 'option');
  for (const { name, rawName, value, inlineValue } of given) {
    if (!Object.hasOwn(flags, name)) {
      const hint = suggestion(name, Object.keys(flags), '--');
      const advice = 'set' in flags ? `A method's options go in --set option=value; see` : 'See';
      throw usageError(`There is no flag ${rawName}.${hint} ${advice} massif --help.`);
    }
    const lacksValue = !value || (!inlineValue && /^--[a-z]/.test(value));
    if (flags[name].type === 'string' && lacksValue) throw usageError(`${rawName} needs a value.`);
    if (flags[name].type === 'boolean' && value !== undefined) throw usageError(`${rawName} takes no value.`);
  }
  const all = (name: string): string[] =>
    given.filter((token) => token.name === name).map(({ value }) => value ?? '');
  return { operands: positionals, all, last: (name) => all(name).at(-1) };
}

export function onlyFile(command: string, operands: readonly string[]): string {
  if (operands.length === 1) return operands[0];
  const found = operands.join(', ') || 'none';
  throw usageError(`massif ${command} takes one file, and was given ${found}. See massif --help.`);
}

/** The pairs of --set, and then the flags that are short for one. */
export function settingsOf<Name extends string>(
  { all }: Arguments<NoInfer<Name> | 'set'>,
  shorthands: readonly Name[],
): string[] {
  return [...all('set'), ...shorthands.flatMap((name) => all(name).map((text) => `${name}=${text}`))];
}

/** Splits at commas; an entry that contains one goes in double quotes. */
export function splitList(text: string): string[] {
  return (text.match(/\s*"[^"]*"|[^,]+/g) ?? []).map((entry) => entry.trim().replace(/^"(.*)"$/, '$1'));
}

const SWITCH_WORDS = new Map([
  ...['true', 'yes', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'off', '0'].map((word) => [word, false] as const),
]);

export function parseSwitch(text: string): boolean | string {
  return SWITCH_WORDS.get(text.toLowerCase()) ?? text;
}

function parseNumber(text: string): number | string {
  return text.trim() === '' || Number.isNaN(Number(text)) ? text : Number(text);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** What does not parse stays text, for the option itself to refuse in its own words. */
function parseValue(option: Option<unknown>, text: string): unknown {
  if (option.kind === 'integer' || option.kind === 'number') return parseNumber(text);
  if (option.kind === 'boolean') return parseSwitch(text);
  if (option.kind === 'choice') return text;
  const entries = splitList(text);
  const readings = [parseJson(text), entries.map(parseNumber), entries];
  return readings.find((value) => option.accepts(value)) ?? readings[0];
}

/** The option that `key` means, and which of its names `key` spells. */
export function findOption(schema: Schema, key: string): { name: string; spelt: string } | undefined {
  return Object.keys(schema)
    .flatMap((name) => namesOf(schema, name).map((spelt) => ({ name, spelt })))
    .find(({ spelt }) => spelt === key || kebabCase(spelt) === key);
}

/** Turns `option=value` pairs into a method's options. */
export function parseSettings(schema: Schema, settings: readonly string[]): Record<string, unknown> {
  const entries = settings.map((setting) => {
    const [, key, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (!key) throw usageError(`--set takes option=value, not ${describeValue(setting)}.`);
    const found = findOption(schema, key);
    if (!found) return [key, text];
    const { name, spelt } = found;
    if (schema[name].kind === 'runtime') throw usageError(`Option "${name}" can be set only from a program.`);
    return [spelt, parseValue(schema[name], text)];
  });
  return Object.fromEntries(entries);
}
