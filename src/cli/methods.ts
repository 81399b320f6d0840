import { type AnyMethod, methods } from '../catalog.ts';
import { describeValue } from '../data/errors.ts';
import type { Option } from '../define/options.ts';
import { kebabCase, parseArguments, suggestion, usageError } from './arguments.ts';
import { aligned, type Terminal } from './terminal.ts';

/** Where the command line differs from the library. */
export const COMMAND_DEFAULTS: Readonly<Record<string, unknown>> = { invalid: 'skip' };

export const commandName = (method: AnyMethod): string => kebabCase(method.definition.name);

export function findMethod(name: string): AnyMethod {
  const found = methods.find((method) => commandName(method) === name || method.definition.name === name);
  if (found) return found;
  const hint = suggestion(name, methods.map(commandName));
  throw usageError(`There is no method ${describeValue(name)}.${hint} See massif methods.`);
}

function describeOption(name: string, option: Option<unknown>): [string, string][] {
  const byDefault = COMMAND_DEFAULTS[name] ?? option.default;
  const note =
    byDefault === undefined
      ? ''
      : `; default ${typeof byDefault === 'string' ? byDefault : JSON.stringify(byDefault)}`;
  return [
    [name, option.help],
    ['', `(${option.choices?.join(', ') ?? option.expects}${option.required ? '; required' : note})`],
  ];
}

function describeMethod(method: AnyMethod): string {
  const { summary, citation, options } = method.definition;
  const rows = Object.entries<Option<unknown>>(options)
    .filter(([, { kind }]) => kind !== 'runtime')
    .flatMap(([name, option]) => describeOption(name, option));
  return `${commandName(method)}: ${summary}\n${citation}\n\nOptions, for --set option=value:\n${aligned(rows, '  ')}`;
}

export function methodsCommand(args: string[], terminal: Terminal): void {
  const { operands } = parseArguments(args, {});
  if (operands.length > 1) throw usageError('massif methods takes one name at most.');
  const list = aligned(methods.map((method) => [commandName(method), method.definition.summary]));
  terminal.out(
    operands.length === 1
      ? describeMethod(findMethod(operands[0]))
      : `${list}\nFor a method's options and its paper: massif methods NAME\n`,
  );
}
