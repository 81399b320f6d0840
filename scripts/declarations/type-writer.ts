import {
  type Checker,
  ElementFlags,
  type Signature,
  SymbolFlags,
  type Type,
  TypeFlags,
  type Symbol as TypeSymbol,
} from 'typescript/sync';
import { sourceComment } from './comments.ts';
import { isPlatform, OPAQUE } from './exports.ts';

export function block(members: readonly string[]): string {
  return `{\n${members.join('\n').replace(/^(?=.)/gm, '  ')}\n}`;
}

export const isOptional = ({ flags }: TypeSymbol): boolean => (flags & SymbolFlags.Optional) !== 0;
export const defined = (text: string): string => text.replace(/ \| undefined$/, '');
export const membersOfUnion = (type: Type): readonly Type[] =>
  type.isUnionType() ? type.getTypes() : [type];

/** Writes a type as TypeScript, with its comments. Only the platform's and the exported types keep a name. */
export class TypeWriter {
  readonly checker: Checker;
  private readonly names = new Map<number, string>();
  private readonly exported = new Set<string>();
  /** The members of the named unions, which the compiler merges into any union that has them. */
  private readonly unions = new Map<string, readonly number[]>();

  constructor(checker: Checker) {
    this.checker = checker;
  }

  name(type: Type, name: string): void {
    this.names.set(type.id, name);
    this.exported.add(name);
    if (!type.isUnionType()) return;
    const ids = type.getTypes().map(({ id }) => id);
    this.unions.set(name, ids);
    if (OPAQUE.includes(name)) for (const id of ids) this.names.set(id, name);
  }

  /** Whether it is an object of ours that has no exported name. */
  isAnonymous(type: Type): boolean {
    if (this.names.has(type.id) || this.opaquePart(type)) return false;
    const symbol = type.getSymbol();
    if (symbol && symbol.flags & SymbolFlags.Interface && isPlatform(symbol)) return false;
    return type.isIntersectionType() || (type.isObjectType() && !type.isTupleType());
  }

  write(type: Type): string {
    return this.names.get(type.id) ?? this.expand(type);
  }

  expand(type: Type): string {
    if (type.isUnionType()) return this.asWritten(type) ?? this.union(type.getTypes());
    if (this.isAnonymous(type)) return this.object(type);
    if (type.isIntersectionType()) return [...type.getTypes()].map((part) => this.write(part)).join(' & ');
    if (type.isTupleType()) {
      const { elementFlags, readonly } = type.getTarget();
      const entries = this.checker.getTypeArguments(type).map((entry, at) => {
        const text = this.write(entry);
        return elementFlags[at] & ElementFlags.Variable ? `...Array<${text}>` : text;
      });
      return `${readonly ? 'readonly ' : ''}[${entries.join(', ')}]`;
    }
    if (!type.isTypeReference()) return this.checker.typeToString(type);
    // Default arguments say nothing, and old compilers' typed arrays take none.
    const parts = this.checker
      .getTypeArguments(type)
      .slice(0, type.getTarget().getTypeParameters().length)
      .map((part) => this.write(part))
      .filter((part) => !['ArrayBuffer | SharedArrayBuffer', 'any'].includes(part));
    const name = type.getSymbol()?.name;
    if (name === 'Array' && /^\w+(\[\])*$/.test(parts[0])) return `${parts[0]}[]`;
    return parts.length > 0 ? `${name}<${parts.join(', ')}>` : `${name}`;
  }

  union(members: readonly Type[], write = (member: Type) => this.write(member)): string {
    let rest = members.filter(({ flags }) => !(flags & TypeFlags.Undefined));
    const last = rest.length < members.length ? ['undefined'] : [];
    const texts: string[] = [];
    for (const [name, ids] of this.unions) {
      if (!ids.every((id) => rest.some((member) => member.id === id))) continue;
      rest = rest.filter(({ id }) => !ids.includes(id));
      texts.push(name);
    }
    for (const member of rest)
      texts.push(member.getCallSignatures().length > 0 ? `(${write(member)})` : write(member));
    const isBoolean = texts.includes('true') && texts.includes('false');
    const merged = texts.map((text) => (isBoolean ? text.replace(/^(true|false)$/, 'boolean') : text));
    return [...new Set(merged), ...last].join(' | ');
  }

  typeOf(symbol: TypeSymbol): Type {
    return this.checker.getTypeOfSymbol(symbol);
  }

  /** None is `readonly`: a result belongs to its caller. */
  property(property: TypeSymbol): string {
    const text = this.write(this.typeOf(property));
    const { name } = property;
    const member = isOptional(property) ? `${name}?: ${defined(text)};` : `${name}: ${text};`;
    return sourceComment(this.checker, property) + member;
  }

  parameter(parameter: TypeSymbol): string {
    const text = this.write(this.typeOf(parameter));
    return `${parameter.name}${defined(text) === text ? '' : '?'}: ${defined(text)}`;
  }

  generics(call: Signature): string {
    const parameters = call.getTypeParameters().map((parameter) => {
      const bound = this.checker.getConstraintOfTypeParameter(parameter);
      return this.write(parameter) + (bound ? ` extends ${this.write(bound)}` : '');
    });
    return parameters.length > 0 ? `<${parameters.join(', ')}>` : '';
  }

  private opaquePart(type: Type): boolean {
    const parts = type.isIntersectionType() ? type.getTypes() : [];
    return parts.some(({ id }) => OPAQUE.includes(this.names.get(id) ?? ''));
  }

  /** A union of exported names, as the source has it: a generic one cannot be told from its members. */
  private asWritten(type: Type): string | undefined {
    const text = this.checker.typeToString(type);
    const names = text.split(/[ |<>]+/).filter(Boolean);
    return names.every((name) => this.exported.has(name)) ? text : undefined;
  }

  private object(type: Type): string {
    const [call] = type.getCallSignatures();
    if (call) {
      const parameters = call.getParameters().map((parameter) => this.parameter(parameter));
      return `${this.generics(call)}(${parameters.join(', ')}) => ${this.write(call.getReturnType())}`;
    }
    const indexes = type
      .getIndexInfos()
      .map(
        ({ keyType, valueType, isReadonly }) =>
          `${isReadonly ? 'readonly ' : ''}[key: ${this.write(keyType)}]: ${this.write(valueType)};`,
      );
    return block([...type.getProperties().map((property) => this.property(property)), ...indexes]);
  }
}
