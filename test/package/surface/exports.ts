import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { API, type Checker, SymbolFlags, type Type } from 'typescript/sync';
import { braces, TypePrinter } from './type-printer.ts';

const inRoot = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const readJson = (path: string) => JSON.parse(readFileSync(inRoot(path), 'utf8'));

/** The source file of each entry, by the name that it is imported as. */
const ENTRIES = Object.entries(readJson('package.json').exports)
  .filter(([, target]) => target.default)
  .map(([path, target]) => [
    `massif${path.slice(1)}`,
    inRoot(target.default.replace(/dist(.*)js$/, 'src$1ts')),
  ]);

/** Their fields are no promise, and docs/api.md says so. */
const OPAQUE = ['Model'];

function only(members: readonly string[], names: string): string[] {
  return members.filter((member) => names.split(' ').includes(/^\w+/.exec(member)?.[0]));
}

/** What nearly every function has, taken from one of them. */
function findGroups(printer: TypePrinter, checker: Checker, method: Type): [string, string[]][] {
  const typeOf = (symbol) => checker.getTypeOfSymbol(symbol);
  const [call] = method.getCallSignatures();
  const options = printer.members(typeOf(call.getParameters()[1]).getNonNullableType(), 'densityPeaks');
  const result = printer.members(checker.getAwaitedType(call.getReturnType()), '');
  return [
    ['common options', only(options, 'scale invalid seed backend context signal onProgress')],
    ['call options', only(options, 'backend context signal onProgress')],
    ['clustering', only(result, 'labels clusterCount model backend timings warnings')],
    ['call report', only(result, 'backend timings warnings')],
  ];
}

function describeEntries(checker: Checker): string[] {
  const printer = new TypePrinter(checker);
  const typeOf = (symbol) => checker.getTypeOfSymbol(symbol);
  const entries = ENTRIES.map(([entry, file]) => ({
    entry,
    symbols: checker
      .getExportsOfModule(checker.getSymbolOfSourceFile(file))
      .map((alias) => [alias.name, checker.getAliasedSymbol(alias)])
      .sort(([first], [second]) => first.localeCompare(second, 'en')),
  }));
  const all = new Map(entries.flatMap(({ symbols }) => symbols));
  for (const [name, symbol] of all) {
    if (!(symbol.flags & SymbolFlags.Type)) continue;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    printer.name(type, name, OPAQUE.includes(name));
  }
  const method = typeOf(all.get('densityPeaks'));
  const groups = findGroups(printer, checker, method);
  for (const [name, members] of groups) printer.groups.set(name, members);

  // It is generic, so where it is used the checker has only its members.
  const source = printer.expand(checker.getDeclaredTypeOfSymbol(all.get('PointSource')), 'PointSource');
  const withSource = (text: string) => text.replaceAll(source.replaceAll('Chunk', 'Points'), 'PointSource');

  function describe([name, symbol]): string {
    if (OPAQUE.includes(name)) return `type ${name} = (opaque)`;
    if (!(symbol.flags & SymbolFlags.Type)) return `${name}: ${printer.print(typeOf(symbol), name)}`;
    const body = printer.expand(checker.getDeclaredTypeOfSymbol(symbol), name);
    if (!(symbol.flags & SymbolFlags.Class)) return `type ${name} = ${body}`;
    const [construct] = typeOf(symbol).getConstructSignatures();
    return `class ${name} ${body} & new ${printer.signature(construct, '')}`;
  }
  return [
    '# Shared members',
    ...groups.map(([name, members]) => `...${name} = ${braces(printer.grouped(members, name))}`),
    `definition: ${printer.print(typeOf(method.getProperty('definition')))}`,
    ...entries.flatMap(({ entry, symbols }) => [`# ${entry}`, ...symbols.map(describe).map(withSource)]),
  ];
}

/** Every export of every entry, a paragraph each. */
export function describeExports(): string[] {
  const api = new API({ cwd: inRoot('') });
  try {
    const project = api.createSnapshot({ openProjects: [inRoot('tsconfig.json')] }).getProjects()[0];
    return describeEntries(project.checker);
  } finally {
    api.close();
  }
}
