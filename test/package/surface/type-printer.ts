import {
  type Checker,
  ElementFlags,
  type Signature,
  SymbolFlags,
  type Type,
  TypeFlags,
} from 'typescript/sync';
import { isPlatform } from '../../../scripts/declarations/exports.ts';
import { optionNotes } from './option-notes.ts';

const LONGEST_INLINE = 80;

export function braces(members: readonly string[]): string {
  const inline = `{ ${members.join('; ')} }`;
  if (inline.length <= LONGEST_INLINE && !/\n|\/\//.test(inline)) return inline;
  return `{\n${members.join('\n').replace(/^/gm, '  ')}\n}`;
}

/** Without the type arguments that say nothing to a user: an array's kind of buffer, an iterator's `any`s. */
function platformType(name: string, parts: readonly string[]): string {
  const told = parts.filter((part, at) => !part.startsWith('ArrayBuffer') && (at === 0 || part !== 'any'));
  if (name === 'Array' && /^\w+(\[\])*$/.test(told[0])) return `${told[0]}[]`;
  return told.length > 0 ? `${name}<${told.join(', ')}>` : name;
}

/** Writes types by their structure, in a fixed order. Only the platform's and the exported ones keep a name. */
export class TypePrinter {
  /** The exported types, by their ids. */
  private readonly names = new Map<number, string>();
  /** The members of exported unions, by their ids, so that `Points | PointSource` stays two words. */
  private readonly unions = new Map<string, readonly number[]>();
  /** Sets of members that many types have, and that are written as `...name`. The largest come first. */
  readonly groups = new Map<string, readonly string[]>();
  private readonly opaque = new Set<number>();
  private readonly checker: Checker;
  private readonly enclosing: number[] = [];

  constructor(checker: Checker) {
    this.checker = checker;
  }

  /** The members of an opaque union take its name too. */
  name(type: Type, name: string, isOpaque: boolean): void {
    this.names.set(type.id, name);
    if (!type.isUnionType()) return;
    const ids = type.getTypes().map(({ id }) => id);
    this.unions.set(name, ids);
    for (const id of isOpaque ? ids : []) {
      this.names.set(id, name);
      this.opaque.add(id);
    }
  }

  /** `owner` is the name that the type is reached by, which finds the schema of a function's options. */
  print(type: Type, owner = ''): string {
    const name = this.names.get(type.id);
    if (name) return name;
    if (this.enclosing.includes(type.id)) return '(recursive)';
    this.enclosing.push(type.id);
    const text = this.expand(type, owner);
    this.enclosing.pop();
    return text;
  }

  expand(type: Type, owner: string): string {
    if (type.isUnionType()) return this.union(type.getTypes(), owner);
    if (!type.isObjectType() && !type.isIntersectionType()) return this.checker.typeToString(type);
    if (type.isTupleType()) {
      const { elementFlags, readonly } = type.getTarget();
      const entries = this.checker.getTypeArguments(type).map((entry, at) => {
        const rest = elementFlags[at] & ElementFlags.Variable ? '...' : '';
        return rest + this.print(entry);
      });
      return `${readonly ? 'readonly ' : ''}[${entries.join(', ')}]`;
    }
    if (type.isIntersectionType()) {
      const named = type.getTypes().filter(({ id }) => this.opaque.has(id));
      const others = type.getTypes().filter((part) => !named.includes(part));
      if (named.length > 0) return [...named, ...others].map((part) => this.print(part)).join(' & ');
    }
    const symbol = type.getSymbol();
    if (symbol && symbol.flags & SymbolFlags.Interface && isPlatform(symbol)) {
      const given = type.isTypeReference() ? this.checker.getTypeArguments(type) : [];
      const count = type.isTypeReference() ? type.getTarget().getTypeParameters().length : 0;
      const parts = given.slice(0, count).map((part) => this.print(part));
      return platformType(symbol.name, parts);
    }
    const texts = type.getCallSignatures().map((call) => this.signature(call, owner));
    // The overload for `readBack: false` has the same options as the general one, so only its result is told.
    const bare = texts.filter((text) => text.includes('readBack: false'));
    const calls = texts.filter((text) => !bare.includes(text));
    const members = this.grouped(this.members(type, calls.length > 0 ? '' : owner));
    if (calls.length === 0) return braces(members);
    const general = [...calls, ...(members.length > 0 ? [braces(members)] : [])]
      .join('\n& ')
      .replace(/\n(?=& \{)/, ' ');
    return [general, ...bare.map((text) => text.replace(/^.*?^\}\) =>/ms, 'with readBack: false =>'))].join(
      '\n',
    );
  }

  members(type: Type, owner: string): string[] {
    const notes = optionNotes(owner);
    const properties = type.getProperties().map((property) => {
      const name = property.name.replace(/^__@(\w+)@\d+$/, '[Symbol.$1]');
      const optional = property.flags & SymbolFlags.Optional;
      if (name === 'definition') return name;
      const type = this.checker.getTypeOfSymbol(property);
      const text = this.print(type, type.getCallSignatures().length > 0 ? name : '');
      const member = optional ? `${name}?: ${text.replace(/ \| undefined$/, '')}` : `${name}: ${text}`;
      const note = notes.get(name);
      notes.delete(name);
      return note ? `${member}  // ${note}` : member;
    });
    const indexes = type
      .getIndexInfos()
      .map(({ keyType, valueType }) => `[${this.print(keyType)}]: ${this.print(valueType)}`);
    const untyped = Array.from(notes, ([name, note]) => `${name}?: (not in the type)  // ${note}`);
    return [...properties, ...indexes, ...untyped].sort();
  }

  grouped(members: readonly string[], except = ''): string[] {
    let rest = [...members];
    const spreads = [];
    for (const [name, group] of this.groups) {
      if (name === except || !group.every((member) => rest.includes(member))) continue;
      rest = rest.filter((member) => !group.includes(member));
      spreads.push(`...${name}`);
    }
    return [...spreads, ...rest];
  }

  signature(call: Signature, owner: string): string {
    const parameters = call.getParameters().map((parameter, at, all) => {
      const isOptions = at === all.length - 1 && /^(options|given)$/.test(parameter.name);
      const text = this.print(this.checker.getTypeOfSymbol(parameter), isOptions ? owner : '');
      const name = isOptions ? 'options' : parameter.name;
      const required = text.replace(/ \| undefined$/, '');
      return required === text ? `${name}: ${text}` : `${name}?: ${required}`;
    });
    const generics = call.getTypeParameters().map((parameter) => {
      const bound = this.checker.getConstraintOfTypeParameter(parameter);
      return this.print(parameter) + (bound ? ` extends ${this.print(bound)}` : '');
    });
    const head = generics.length > 0 ? `<${generics.join(', ')}>` : '';
    return `${head}(${parameters.join(', ')}) => ${this.print(call.getReturnType())}`;
  }

  private union(members: readonly Type[], owner: string): string {
    let rest = members.filter(({ flags }) => !(flags & TypeFlags.Undefined));
    const optional = rest.length < members.length ? ['undefined'] : [];
    const texts = [];
    for (const [name, ids] of this.unions) {
      if (name === owner || !ids.every((id) => rest.some((member) => member.id === id))) continue;
      rest = rest.filter(({ id }) => !ids.includes(id));
      texts.push(name);
    }
    for (const member of rest) {
      const text = this.print(member, owner);
      texts.push(member.getCallSignatures().length > 0 && rest.length > 1 ? `(${text})` : text);
    }
    const isBoolean = texts.includes('true') && texts.includes('false');
    const merged = texts.map((text) => (isBoolean ? text.replace(/^(true|false)$/, 'boolean') : text));
    return [...[...new Set(merged)].sort(), ...optional].join(' | ');
  }
}
