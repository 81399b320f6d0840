import { type Checker, SymbolFlags, type Type, type Symbol as TypeSymbol } from 'typescript/sync';
import { expect, it } from 'vitest';
import { ENTRIES, exportsOf, isPlatform, OPAQUE, withChecker } from '../../scripts/declarations/exports.ts';
import { methods } from '../../src/catalog.ts';

const BUILT = 'test/package/built-types.json';

/** The exports, and the fields of all that they take and give, that an editor has nothing to say about. */
function uncommented(checker: Checker): string[] {
  const exported = ENTRIES.flatMap(({ built }) => exportsOf(checker, built));
  const typeOf = (symbol: TypeSymbol): Type =>
    symbol.flags & SymbolFlags.Type
      ? checker.getDeclaredTypeOfSymbol(symbol)
      : checker.getTypeOfSymbol(symbol);
  const opaque = exported.filter(([name]) => OPAQUE.includes(name)).map(([, symbol]) => typeOf(symbol));
  const seen = new Set(opaque.flatMap((type) => type.getTypes()).map(({ id }) => id));
  const found: string[] = [];

  function visitSymbol(symbol: TypeSymbol, path: string): void {
    if (!symbol.getDocumentationComment(checker)) found.push(path);
    if (symbol.name !== 'definition') visit(typeOf(symbol), path);
  }

  function visit(type: Type, path: string): void {
    if (seen.has(type.id)) return;
    seen.add(type.id);
    if (type.isUnionType() || type.isIntersectionType()) {
      for (const part of type.getTypes()) visit(part, path);
    }
    if (!type.isObjectType()) return;
    if (type.isTypeReference()) for (const part of checker.getTypeArguments(type)) visit(part, path);
    if (type.isTupleType()) return;
    for (const call of type.getCallSignatures()) {
      for (const parameter of call.getParameters()) visit(typeOf(parameter), `${path}(${parameter.name})`);
      visit(call.getReturnType(), `${path}()`);
    }
    for (const field of type.getProperties())
      if (!isPlatform(field)) visitSymbol(field, `${path}.${field.name}`);
  }

  for (const [name, symbol] of exported) visitSymbol(symbol, name);
  return found;
}

it('has a comment on every export, option and result field', () => {
  expect(withChecker(BUILT, uncommented)).toEqual([]);
});

it('shows the summary and citation of each method, and the help, default and former name of each option', () => {
  withChecker(BUILT, (checker) => {
    const exported = new Map(exportsOf(checker, ENTRIES[0].built));
    const tag = (symbol: TypeSymbol, name: string) =>
      symbol.getJsDocTags(checker).find((tag) => tag.name === name)?.text;
    for (const { name, summary, citation, options } of methods.map(({ definition }) => definition)) {
      expect(exported.get(name).getDocumentationComment(checker)).toContain(summary);
      expect(tag(exported.get(name), 'see')).toContain(citation.slice(-20));
      const stem = name[0].toUpperCase() + name.slice(1);
      expect(exported.has(name === 'cluster' ? 'AutoClusterResult' : `${stem}Result`), name).toBe(true);
      const type = checker.getDeclaredTypeOfSymbol(exported.get(`${stem}Options`));
      for (const [key, option] of Object.entries(options)) {
        const [member, where] = [type.getProperty(key), `${name}.${key}`];
        expect(member.getDocumentationComment(checker), where).toContain(option.help);
        expect(tag(member, 'default') !== undefined, where).toBe(option.default !== undefined);
        expect(!(member.flags & SymbolFlags.Optional), where).toBe(option.required === true);
        if (option.formerly) expect(tag(type.getProperty(option.formerly), 'deprecated')).toContain(key);
      }
    }
  });
});
