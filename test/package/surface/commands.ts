import { syncBuiltinESMExports } from 'node:module';
import util from 'node:util';
import { vi } from 'vitest';
import { massif } from '../../cli/support.ts';

/** The commands in the help, each with the flags that it hands to Node's parser. */
export async function describeCommands(): Promise<string[]> {
  const { out: help } = await massif(['--help']);
  const commands = new Set(help.match(/(?<=^ +massif )[a-z]+/gm));
  const parser = vi.spyOn(util, 'parseArgs');
  syncBuiltinESMExports();
  try {
    const lines = [];
    for (const command of [...commands].sort()) {
      await massif([command, '--no-such-flag']);
      const flags = Object.entries(parser.mock.lastCall[0].options).map(
        ([name, { type, short }]) =>
          `  --${name}${short ? `, -${short}` : ''}${type === 'string' ? ' VALUE' : ''}`,
      );
      lines.push(`massif ${command}`, ...flags.sort());
    }
    return lines;
  } finally {
    parser.mockRestore();
    syncBuiltinESMExports();
  }
}
