// What the package exports, as the compiler sees it.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { API, type Checker, SymbolFlags, type Symbol as TypeSymbol } from 'typescript/sync';

export const inRoot = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export interface Entry {
  /** What it is imported as. */
  readonly name: string;
  readonly source: string;
  readonly built: string;
}

const targets: Record<string, { types?: string }> = JSON.parse(
  readFileSync(inRoot('package.json'), 'utf8'),
).exports;

export const ENTRIES: Entry[] = Object.entries(targets).flatMap(([path, { types }]) => {
  if (!types) return [];
  const source = inRoot(types.replace(/dist(.*)d\.ts$/, 'src$1ts'));
  return [{ name: `massif${path.slice(1)}`, source, built: inRoot(types) }];
});

/** Their fields are no promise, and docs/api.md says so. */
export const OPAQUE = ['Model'];

export function isPlatform({ declarations }: TypeSymbol): boolean {
  return declarations.some(({ path }) => /\/node_modules\/(?!massif\/)|^bundled:/.test(path));
}

/** In alphabetical order. */
export function exportsOf(checker: Checker, file: string): [string, TypeSymbol][] {
  const module = checker.getSymbolOfSourceFile(file);
  if (!module) throw new Error(`${file} is missing. Run "npm run build".`);
  return checker
    .getExportsOfModule(module)
    .map((symbol): [string, TypeSymbol] => [
      symbol.name,
      symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    ])
    .sort(([first], [second]) => first.localeCompare(second, 'en'));
}

export function withChecker<T>(config: string, read: (checker: Checker) => T): T {
  const api = new API({ cwd: inRoot('') });
  try {
    return read(api.createSnapshot({ openProjects: [inRoot(config)] }).getProjects()[0].checker);
  } finally {
    api.close();
  }
}
