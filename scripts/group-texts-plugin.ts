import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Plugin } from 'vite';

const SOURCES = resolve(import.meta.dirname, '../src');
const ASSET = /\.wgsl\?(raw|steps|kernels)$|\.ts\?wasm$/;
/** A module's whole value, or one of its fields. */
const TEXT = /(export default |"wgsl": ?|"text": ?)("(?:[^"\\]|\\.)*")/g;
export const TEXTS = '\0texts/';

function importedAssets(): string[] {
  const files = readdirSync(SOURCES, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.ts'),
  );
  const ids = files.flatMap((name) => {
    const paths = readFileSync(join(SOURCES, name), 'utf8').matchAll(/(?<=from ')\.[^']+/g);
    return Array.from(paths, ([path]) => resolve(dirname(join(SOURCES, name)), path).replaceAll('\\', '/'));
  });
  return [...new Set(ids.filter((id) => ASSET.test(id)))].sort();
}

/**
 * Moves all WGSL to one module and all WebAssembly to another, with an export for each text. A bundler
 * still drops those that a page does not use, and the rest then lie side by side, where they gzip a tenth smaller.
 */
export function groupTextsPlugin(): Plugin {
  const assets = importedAssets();
  const texts = { wgsl: new Map<string, string>(), wasm: new Map<string, string>() };
  return {
    name: 'massif-group-texts',
    apply: 'build',
    applyToEnvironment: ({ name }) => name === 'client',
    resolveId: (id) => (id.startsWith(TEXTS) ? id : null),
    transform(code, id) {
      if (!assets.includes(id)) return null;
      let imports = '';
      const rest = code.replace(TEXT, (_, before: string, text: string) => {
        const kind = before.startsWith('"text"') ? 'wasm' : 'wgsl';
        const name = `${kind}${assets.indexOf(id)}`;
        // In an array, since a minifier would move a bare string back to where it is used.
        texts[kind].set(id, `export const ${name} = [${text}];`);
        imports += `import { ${name} } from ${JSON.stringify(TEXTS + kind)};\n`;
        return `${before}${name}[0]`;
      });
      return imports + rest;
    },
    async load(id) {
      if (!id.startsWith(TEXTS)) return null;
      await Promise.all(assets.map((asset) => this.load({ id: asset })));
      const own = texts[id.slice(TEXTS.length) as keyof typeof texts];
      // Steps resemble steps, and kernels other kernels.
      const isStep = (asset: string): number => Number(/\?(steps|kernels)$/.test(asset));
      return assets
        .toSorted((a, b) => isStep(a) - isStep(b))
        .map((asset) => own.get(asset) ?? '')
        .join('\n');
    },
  };
}
