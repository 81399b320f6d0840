import { readFileSync } from 'node:fs';
import type { Plugin } from 'vite';

/** A function's parameters, and its `let`s, `var`s and `const`s. */
const LOCAL = /(?<=\b(?:let|var|const) )\w+|(?<=[(,]\s*|\) )\w+(?=: )/g;
const LETTERS = 'abcdefghijklmnopqrstuvwxyz';

/** Names the locals of a function a, b, … in order, but for those that the composer or the module may mean too. */
function withShortLocals(code: string): string {
  const locals = new Set(code.match(LOCAL));
  const unused = [...LETTERS, ...[...LETTERS].flatMap((letter) => [`a${letter}_`, `b${letter}_`])].values();
  const short = new Map(Array.from(locals, (name) => [name, unused.next().value ?? name]));
  return code.replace(/(?<![.\w@])(?<!^fn |@builtin\()[a-z]\w*(?!\w*\()/g, (name) => short.get(name) ?? name);
}

/** Keeps what src/backend/wgsl.ts reads: resources at the start of a line, and `// unroll`. */
export function minified(source: string): string {
  return (
    source
      .replaceAll('\r', '')
      .replace(/ *\/\/(?! unroll$).*/gm, '')
      .replace(/^fn .*?^\}/gms, withShortLocals)
      .replaceAll('{ // unroll', '{//unroll@@')
      .replace(/\s+/g, ' ')
      .replace(/ ?([(){}[\],;:*%|^!]) ?/g, '$1')
      // Two signs stay apart.
      .replace(/(?<![-+=<>&/]) (?=[-+=<>&/])|(?<=[-+=<>&/]) (?![-+=<>&/])/g, '')
      .replace(/@@ ?/g, '\n')
      .trim()
  );
}

/** No minifier looks inside a string, so a shader's comments and names would otherwise reach every page. */
export function wgslPlugin(): Plugin {
  return {
    name: 'massif-wgsl',
    enforce: 'pre',
    load(id) {
      if (!id.endsWith('.wgsl?raw')) return null;
      const file = id.slice(0, -'?raw'.length);
      this.addWatchFile(file);
      return `export default ${JSON.stringify(minified(readFileSync(file, 'utf8')))};`;
    },
  };
}
