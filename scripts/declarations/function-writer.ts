import { type Signature, type Type, TypeFlags, type Symbol as TypeSymbol } from 'typescript/sync';
import type { Schema } from '../../src/define/options.ts';
import { formerNameComment, functionComment, lineComment, optionComment } from './comments.ts';
import { SCHEMAS } from './schemas.ts';
import { block, defined, isOptional, membersOfUnion, type TypeWriter } from './type-writer.ts';

/** `sdcor.score` gives `SdcorScore`. */
const pascalCase = (path: string): string => path.replace(/(?:^|\.)(.)/g, (_, first) => first.toUpperCase());

/** `ClusterResult` is what every method gives, so the result of `cluster` needs another name. */
const resultName = (path: string): string =>
  path === 'cluster' ? 'AutoClusterResult' : `${pascalCase(path)}Result`;

function optionsParameter(call: Signature): TypeSymbol | undefined {
  const last = call.getParameters().at(-1);
  return last && /^(options|given)$/.test(last.name) ? last : undefined;
}

/**
 * Writes a function as plain signatures, and names its options and its result. The last overload gives the
 * names, as it gives `Parameters` and `ReturnType`; the others are written as differences from it.
 */
export class FunctionWriter {
  /** The declarations of the names that have been given. */
  readonly aliases: string[] = [];
  private readonly types: TypeWriter;

  constructor(types: TypeWriter) {
    this.types = types;
  }

  /** Each overload under its comment, after `head`. `path` is a name such as `dbscan` or `sdcor.score`. */
  signatures(path: string, symbol: TypeSymbol, head: string): string[] {
    const { types } = this;
    const calls = types.typeOf(symbol).getCallSignatures();
    const main = calls[calls.length - 1];
    const schema = SCHEMAS.get(path.replace(/.*\./, '')) ?? {};
    const options = this.nameOptions(path, main, schema);
    const result = this.nameResult(path, main);
    const isRequired = Object.values(schema).some(({ required }) => required);
    return calls.map((call) => {
      const parameters = call.getParameters().map((parameter) => {
        if (!options || parameter !== optionsParameter(call)) return types.parameter(parameter);
        const given = types.typeOf(parameter);
        const mayBeLeft =
          !isRequired && membersOfUnion(given).some(({ flags }) => flags & TypeFlags.Undefined);
        return `options${mayBeLeft ? '?' : ''}: ${options(given.getNonNullableType())}`;
      });
      const signature = `${types.generics(call)}(${parameters.join(', ')}): ${result(call.getReturnType())}`;
      return `${functionComment(types.checker, symbol, path)}${head}${signature};`;
    });
  }

  /** The members of an options type, with the help, the required options and the former names of its schema. */
  options(properties: readonly TypeSymbol[], schema: Schema): string {
    const members = properties.flatMap((property) => {
      const { name } = property;
      const option = schema[name];
      if (!option) return [this.types.property(property)];
      const type = defined(this.types.write(this.types.typeOf(property)));
      const optional = `?: ${type} | undefined;`;
      const isRequired = option.required || !isOptional(property);
      return [
        `${optionComment(option)}${name}${isRequired ? `: ${type};` : optional}`,
        ...(option.formerly ? [formerNameComment(name, option) + option.formerly + optional] : []),
      ];
    });
    return block(members);
  }

  /** Type aliases, since an interface could not be passed as a `Record<string, unknown>`. */
  private alias(name: string, comment: string, body: string): string {
    this.aliases.push(`${lineComment(comment)}export type ${name} = ${body};`);
    return name;
  }

  private nameOptions(path: string, main: Signature, schema: Schema): ((type: Type) => string) | undefined {
    const { types } = this;
    const parameter = optionsParameter(main);
    const whole = parameter && types.typeOf(parameter).getNonNullableType();
    if (!whole || !types.isAnonymous(whole)) return undefined;
    const body = this.options(whole.getProperties(), schema);
    const name = this.alias(`${pascalCase(path)}Options`, `The options of \`${path}\`.`, body);
    return (type) => {
      const changed = this.changedIn(type, whole);
      if (changed.length === 0) return name;
      const isNarrower = types.checker.isTypeAssignableTo(type, whole);
      return `${isNarrower ? name : without(name, changed)} & ${this.options(changed, schema)}`;
    };
  }

  private nameResult(path: string, main: Signature): (type: Type) => string {
    const { types } = this;
    const settled = (type: Type): Type => types.checker.getAwaitedType(type) ?? type;
    const returned = main.getReturnType();
    const isGenerator = returned.isTypeReference() && returned.getSymbol()?.name === 'AsyncGenerator';
    const whole = isGenerator ? types.checker.getTypeArguments(returned)[0] : settled(returned);
    const objects = membersOfUnion(whole).filter((member) => types.isAnonymous(member));
    if (objects.length === 0) return (type) => types.write(type);
    const comment = `What \`${path}\` ${isGenerator ? 'yields' : 'gives'}.`;
    const name = this.alias(resultName(path), comment, types.union(objects));
    if (isGenerator) return (type) => types.write(type).replace(types.write(whole), name);

    const write = (member: Type): string => {
      if (objects.some(({ id }) => id === member.id)) return name;
      if (!types.isAnonymous(member) || objects.length > 1) return types.write(member);
      const changed = this.changedIn(member, objects[0]);
      const gone = objects[0].getProperties().filter((field) => !member.getProperty(field.name));
      const added = changed.length > 0 ? ` & ${block(changed.map((field) => types.property(field)))}` : '';
      return without(name, [...gone, ...changed]) + added;
    };
    return (type) => {
      const text = types.union(membersOfUnion(settled(type)), write);
      return settled(type).id === type.id ? text : `Promise<${text}>`;
    };
  }

  /** The properties of `type` that `whole` lacks, or has with another type. */
  private changedIn(type: Type, whole: Type): TypeSymbol[] {
    const spell = (property?: TypeSymbol) =>
      property && `${isOptional(property)} ${this.types.write(this.types.typeOf(property))}`;
    if (type.id === whole.id) return [];
    return type
      .getProperties()
      .filter((property) => spell(property) !== spell(whole.getProperty(property.name)));
  }
}

function without(name: string, properties: readonly TypeSymbol[]): string {
  if (properties.length === 0) return name;
  return `Omit<${name}, ${properties.map((property) => `'${property.name}'`).join(' | ')}>`;
}
