import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { run } from '../../src/cli/run.ts';

/** A folder that lasts as long as the test file, and a way to put a file in it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'massif-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const save = (name: string, contents: string | Uint8Array): string => {
    writeFileSync(join(folder, name), contents);
    return join(folder, name);
  };
  return { folder, save };
}

export async function massif(args: string[], isInteractive = false) {
  const written = { out: '', error: '' };
  const sink = (stream: keyof typeof written) => (text: string) => {
    written[stream] += text;
  };
  const status = await run(args, { out: sink('out'), error: sink('error'), isInteractive });
  return { status, ...written };
}

/** Two clusters, as lines of x, y and kind. */
export const ROWS = Array.from({ length: 40 }, (_, i) => {
  const offset = i < 20 ? 0 : 100;
  return `${offset + Math.sin(i)},${offset + Math.cos(3 * i)},${i < 20 ? 'low' : 'high'}`;
});
export const TWO_ON_CPU = ['-k', '2', '--backend', 'cpu'];
