import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Points a block's imports at the sources. A block that is a file of the project names it in its first line. */
export function withSourceImports(code: string): string {
  const folder = dirname(/^\/\/ (\S+\.ts)$/m.exec(code)?.[1] ?? '');
  return code.replace(/(?<=from )'(massif(\/\w+)?|\.[^']*)'/g, (_, specifier, entry = '') => {
    const path = specifier.startsWith('.') ? join(folder, specifier) : `src${entry}/index.ts`;
    return JSON.stringify(join(ROOT, path));
  });
}
