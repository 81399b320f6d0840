// The little that is done to WGSL as text. Every file in shaders/ is valid WGSL once its constants
// and binding numbers are supplied.

export type Constants = Readonly<Record<string, number | boolean>>;
export type Fields = Readonly<Record<string, number | boolean>>;

export interface Binding {
  readonly name: string;
  readonly binding: number;
  readonly type: GPUBufferBindingType;
  /** The WGSL type, which for a uniform is the name of a struct. */
  readonly declared: string;
}

// These match the text as it is written, and as the build minifies it.
const UNROLLED_LOOP = /for ?\(var (\w+) ?= ?0u; ?\1 ?< ?(\w+); ?\1\+\+\) ?\{ ?\/\/ ?unroll\n/;
const RESOURCE = /\bvar<(?:storage, ?)?(uniform|read|read_write)> ?(\w+): ?([^;]+);/g;
/** Dawn zeroes such a variable once, and not at each turn of a loop as WGSL says, unless told to. */
const BARE_VARIABLE = /\b(var \w+): ?([^=;]+);/g;
const BINDING_TYPES: Record<string, GPUBufferBindingType> = {
  uniform: 'uniform',
  read: 'read-only-storage',
  read_write: 'storage',
};

/** Writes out the loops marked `// unroll`. Only arrays with constant indices are sure to stay in registers. */
function unroll(source: string, constants: Constants): string {
  const loop = UNROLLED_LOOP.exec(source);
  if (!loop) return source;
  const [head, counter, bound] = loop;
  const turns = Number(constants[bound] ?? Number.parseInt(bound, 10));
  if (Number.isNaN(turns))
    throw new Error(`The bound of an unrolled loop, ${bound}, is not a given constant.`);
  const start = loop.index + head.length;
  let end = start;
  for (let depth = 1; depth > 0; end++) depth += Number(source[end] === '{') - Number(source[end] === '}');
  const body = unroll(source.slice(start, end), constants);
  const copies = Array.from({ length: turns }, (_, turn) => `{ const ${counter} = ${turn}u;\n${body}`);
  return source.slice(0, loop.index) + copies.join('\n') + unroll(source.slice(end), constants);
}

/** Joins pieces into a module. Constants become u32, and resources are numbered in the order written. */
export function compose(
  pieces: readonly string[],
  constants: Constants,
): { code: string; bindings: Binding[] } {
  const header = Object.entries(constants).map(([name, value]) => `const ${name} = ${Number(value)}u;`);
  const bindings: Binding[] = [];
  const source = unroll([...header, ...pieces].join('\n').replaceAll('\r', ''), constants);
  const code = source
    .replace(BARE_VARIABLE, '$1 = $2();')
    .replace(RESOURCE, (line, space: string, name: string, declared: string) => {
      bindings.push({ name, binding: bindings.length, type: BINDING_TYPES[space], declared });
      return `@group(0) @binding(${bindings.length - 1}) ${line}`;
    });
  return { code, bindings };
}

/** Reads a struct of 32-bit scalars from its declaration, and gives the function that lays one out. */
export function structWriter(source: string, name: string): (fields: Fields) => Uint32Array {
  const body = source.match(new RegExp(`struct ${name} ?\\{([^}]*)\\}`))?.[1].replace(/\/\/.*/g, '') ?? '';
  const members = Array.from(body.matchAll(/(\w+): ?(\w+)/g));
  if (members.length === 0 || members.some(([, , type]) => !/^[fiu]32$/.test(type))) {
    throw new Error(`${name} must be a struct of f32, i32 and u32.`);
  }
  return (fields) => {
    const words = new Uint32Array(members.length);
    const floats = new Float32Array(words.buffer);
    members.forEach(([, member, type], at) => {
      if (fields[member] === undefined) throw new Error(`${name}.${member} has no value.`);
      (type === 'f32' ? floats : words)[at] = Number(fields[member]);
    });
    return words;
  };
}
