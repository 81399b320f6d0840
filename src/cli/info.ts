import { availableParallelism } from 'node:os';
import { version } from '../../package.json';
import { describeBytes } from '../data/errors.ts';
import { createContext } from '../index.ts';
import { parseArguments, usageError } from './arguments.ts';
import { aligned, type Terminal } from './terminal.ts';

export async function infoCommand(args: string[], terminal: Terminal): Promise<void> {
  if (parseArguments(args, {}).operands.length > 0) throw usageError('massif info takes no arguments.');
  const rows: [string, string][] = [
    ['Massif', version],
    [
      'Node',
      `${process.versions.node} on ${process.platform} ${process.arch}, ${availableParallelism()} cores`,
    ],
  ];
  const context = createContext();
  try {
    const adapter = await context.adapter();
    if (adapter) {
      rows.push(['GPU', `${adapter.name}${adapter.software ? ', emulated in software' : ''}`]);
      rows.push(['Largest binding', describeBytes(adapter.maxBindingBytes)]);
    } else rows.push(['GPU', `none, so work runs on the CPU (MASSIF_DEBUG=1 shows what the drivers say)`]);
  } finally {
    context.destroy();
  }
  terminal.out(aligned(rows));
}
