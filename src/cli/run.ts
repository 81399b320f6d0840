import { version } from '../../package.json';
import { describeValue, MassifError } from '../data/errors.ts';
import { suggestion, usageError } from './arguments.ts';
import { HELP } from './help.ts';
import { inFlags } from './reading.ts';
import { printable, type Terminal } from './terminal.ts';

type Command = (args: string[], terminal: Terminal) => void | Promise<void>;

const COMMANDS = new Map<string, () => Promise<Command>>([
  ['cluster', async () => (await import('./cluster.ts')).clusterCommand],
  ['compare', async () => (await import('./compare.ts')).compareCommand],
  ['predict', async () => (await import('./predict.ts')).predictCommand],
  ['methods', async () => (await import('./methods.ts')).methodsCommand],
  ['measure', async () => (await import('./measure.ts')).measureCommand],
  ['info', async () => (await import('./info.ts')).infoCommand],
]);

const BAD_DATA = 1;
const BAD_USAGE = 2;

async function dispatch([name, ...args]: string[], terminal: Terminal): Promise<void> {
  if (name === 'help' || [name, ...args].some((word) => word === '--help' || word === '-h')) {
    return terminal.out(HELP);
  }
  if (name === '--version' || name === '-v') return terminal.out(`${version}\n`);
  const command = await COMMANDS.get(name)?.();
  if (command) return command(args, terminal);
  const hint = /\.\w+$/.test(name)
    ? ` Did you mean massif cluster ${name}?`
    : suggestion(name, [...COMMANDS.keys()]);
  throw usageError(`There is no command ${describeValue(name)}.${hint} See massif --help.`);
}

/** Runs a command line and gives its exit status. Only a bug is thrown, so that it keeps its stack. */
export async function run(args: string[], terminal: Terminal): Promise<number> {
  if (args.length === 0) {
    terminal.error(HELP);
    return BAD_USAGE;
  }
  try {
    await dispatch(args, terminal);
    return 0;
  } catch (error) {
    if (!(error instanceof MassifError)) throw error;
    terminal.error(`massif: ${printable(inFlags(error.message))}\n`);
    return error.code === 'INVALID_OPTION' || error.code === 'UNKNOWN_OPTION' ? BAD_USAGE : BAD_DATA;
  }
}
