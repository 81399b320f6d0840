import { type Checker, SymbolFlags, type Type } from 'typescript/sync';
import { ENTRIES, exportsOf, OPAQUE, withChecker } from '../../../scripts/declarations/exports.ts';
import { braces, TypePrinter } from './type-printer.ts';

/** The name that the build gives a function's options or result. Their members are listed with the function. */
function isGivenName(name: string): boolean {
  return /(Options|Result)$/.test(name) && name !== 'ClusterResult' && name !== 'ReadOptions';
}

function only(members: readonly string[], names: string): string[] {
  return members.filter((member) => names.split(' ').includes(/^\w+/.exec(member)?.[0]));
}

/** What nearly every function has, taken from one of them. */
function findGroups(printer: TypePrinter, checker: Checker, method: Type): [string, string[]][] {
  const typeOf = (symbol) => checker.getTypeOfSymbol(symbol);
  const call = method.getCallSignatures().at(-1);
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
  const entries = ENTRIES.map(({ name: entry, built }) => {
    const exported = exportsOf(checker, built);
    const givenNames = exported.filter(([name]) => isGivenName(name)).map(([name]) => `type ${name}`);
    return { entry, givenNames, symbols: exported.filter(([name]) => !isGivenName(name)) };
  });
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
    ...entries.flatMap(({ entry, symbols, givenNames }) => [
      `# ${entry}`,
      ...symbols.map(describe).map(withSource),
      ...(givenNames.length > 0 ? [givenNames.join('\n')] : []),
    ]),
  ];
}

/** Every export of every entry's built types, a paragraph each. */
export function describeExports(): string[] {
  return withChecker('test/package/built-types.json', describeEntries);
}
