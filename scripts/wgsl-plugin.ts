import { readFileSync } from 'node:fs';
import type { Plugin } from 'vite';

/** Keeps what src/backend/wgsl.ts reads: the lines, which of them are indented, and `// unroll`. */
export function withoutComments(source: string): string {
  return source
    .replace(/ *\/\/(?! unroll\r?$).*/gm, '')
    .replace(/^ +/gm, ' ')
    .replace(/^\s*\n/gm, '');
}

/** No minifier looks inside a string, so a shader's comments would otherwise reach every page. */
export function wgslPlugin(): Plugin {
  return {
    name: 'massif-wgsl',
    enforce: 'pre',
    load(id) {
      if (!id.endsWith('.wgsl?raw')) return null;
      const file = id.slice(0, -'?raw'.length);
      this.addWatchFile(file);
      return `export default ${JSON.stringify(withoutComments(readFileSync(file, 'utf8')))};`;
    },
  };
}
