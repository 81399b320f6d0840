// Replaces the declarations that tsc emitted for each entry by plain functions, whose options and results
// have names and comments. The types come from the compiler, and the words from the schemas.
import { writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { SymbolFlags, type Type, type Symbol as TypeSymbol } from 'typescript/sync';
import { lineComment, sourceComment } from './comments.ts';
import { ENTRIES, type Entry, exportsOf, withChecker } from './exports.ts';
import { FunctionWriter } from './function-writer.ts';
import { makePortable } from './portable.ts';
import { SCHEMAS } from './schemas.ts';
import { block, TypeWriter } from './type-writer.ts';

const DEFINITION = lineComment('Its name, its summary and the schema of its options, for building a form.');

const isType = ([, { flags }]: [string, TypeSymbol]): boolean => (flags & SymbolFlags.Type) !== 0;

/** Whether it is the options of a function, or has a method that takes options. */
function needsSchemas(name: string, type: Type, types: TypeWriter): boolean {
  const takesOptions = (member: TypeSymbol): boolean =>
    SCHEMAS.has(member.name) && types.typeOf(member).getCallSignatures().length > 0;
  return SCHEMAS.has(name) || (type.isObjectType() && type.getProperties().some(takesOptions));
}

function declareEntry(entry: Entry, types: TypeWriter, allTypes: [string, TypeSymbol][]): string {
  const { checker } = types;
  const functions = new FunctionWriter(types);
  /** The few shapes that a `definition` has, by their text. */
  const definitions = new Map<string, string>();

  function declareDefinition(member: TypeSymbol): string {
    const text = types.write(types.typeOf(member));
    const name = types.typeOf(member).getProperty('citation') ? 'MethodDefinition' : 'FunctionDefinition';
    const isTaken = [...definitions.values()].includes(name);
    if (!definitions.has(text)) definitions.set(text, isTaken ? name + definitions.size : name);
    return `${DEFINITION}const definition: ${definitions.get(text)};`;
  }

  function declareFunction([name, symbol]: [string, TypeSymbol]): string {
    const members = types
      .typeOf(symbol)
      .getProperties()
      .flatMap((member) =>
        member.name === 'definition'
          ? declareDefinition(member)
          : functions.signatures(`${name}.${member.name}`, member, `function ${member.name}`),
      );
    const namespace = members.length > 0 ? [`export declare namespace ${name} ${block(members)}`] : [];
    return [...functions.signatures(name, symbol, `export declare function ${name}`), ...namespace].join(
      '\n',
    );
  }

  function declareType([name, symbol]: [string, TypeSymbol]): string {
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    if (!needsSchemas(name, type, types))
      return `export ${symbol.flags & SymbolFlags.Class ? '' : 'type '}{ ${name} };`;
    const comment = sourceComment(checker, symbol);
    const schema = SCHEMAS.get(name);
    if (schema) return `${comment}export type ${name} = ${functions.options(type.getProperties(), schema)};`;
    const methods = type
      .getProperties()
      .flatMap((member) => functions.signatures(`${name}.${member.name}`, member, member.name));
    return `${comment}export interface ${name} ${block(methods)}`;
  }

  const declarations = exportsOf(checker, entry.source).map((exported) =>
    isType(exported) ? declareType(exported) : declareFunction(exported),
  );
  const shapes = Array.from(definitions, ([text, name]) => `type ${name} = ${text};`);
  const body = [...declarations, ...functions.aliases, ...shapes, 'export {};'].join('\n\n');
  const code = body.replace(/\/\*\*[\s\S]*?\*\//g, '');
  const imports = allTypes
    .filter(([name, symbol]) => !needsSchemas(name, checker.getDeclaredTypeOfSymbol(symbol), types))
    .filter(([name]) => new RegExp(`\\b${name}\\b`).test(code))
    .map(([name, { declarations }]) => {
      const path = relative(dirname(entry.source), declarations[0].resolve()?.getSourceFile().fileName ?? '');
      return `import { ${name} } from '${path.replaceAll('\\', '/').replace(/^(?!\.)/, './')}';\n`;
    });
  return `${imports.join('')}\n${body}\n`;
}

withChecker('tsconfig.json', (checker) => {
  const types = new TypeWriter(checker);
  const allTypes = ENTRIES.flatMap(({ source }) => exportsOf(checker, source)).filter(isType);
  for (const [name, symbol] of allTypes) types.name(checker.getDeclaredTypeOfSymbol(symbol), name);
  for (const entry of ENTRIES) writeFileSync(entry.built, declareEntry(entry, types, allTypes));
});
makePortable(ENTRIES.map(({ built }) => built));
