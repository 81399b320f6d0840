// Writes the CPU twin of a file of steps. Scalar WGSL and AssemblyScript differ in little but spelling.
import { rewriteIndexing, type StepFile } from './step-file.ts';

const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/\blet\b/g, 'const'],
  [/\bvar\b/g, 'let'],
  [/^fn (\w+\([^)]*\)) -> (\w+) \{/gm, '@inline function $1: $2 {'],
  [/^fn (\w+\([^)]*\)) \{/gm, '@inline function $1: void {'],
  [/\bloop \{/g, 'while (true) {'],
  [/\b(0x[\da-f]+|\d+)u\b/g, '(<u32>$1)'],
  [/\b(\d+\.\d+(?:e-?\d+)?)\b/g, '(<f32>$1)'],
  [/\bbitcast</g, 'reinterpret<'],
  [/\bselect\(/g, 'either('],
  [/\bcountOneBits\(/g, 'popcnt('],
  [/\bcountTrailingZeros\(/g, 'ctz('],
  [/\bcountLeadingZeros\(/g, 'clz('],
  [/\b_ = /g, ''],
];

/** Each step is a call of its own that threads join before the next, so only changes need to be atomic. */
const BUILT_INS = `
const ON_DEVICE = false;
@unmanaged class Values<T> {
  @inline @operator("[]") __get(index: u32): T { return load<T>(changetype<usize>(this) + (index << 2)); }
  @inline @operator("[]=") __set(index: u32, value: T): void { store<T>(changetype<usize>(this) + (index << 2), value); }
}
@inline function onPage(row: u32): bool { return true; }
@inline function either<T>(no: T, yes: T, condition: bool): T { return select<T>(yes, no, condition); }
@inline function atomicLoad(address: usize): u32 { return load<u32>(address); }
@inline function atomicStore(address: usize, value: u32): void { store<u32>(address, value); }
@inline function atomicAdd(address: usize, value: u32): u32 { return atomic.add<u32>(address, value); }
@inline function atomicExchange(address: usize, value: u32): u32 { return atomic.xchg<u32>(address, value); }
@inline function atomicOr(address: usize, value: u32): u32 { return atomic.or<u32>(address, value); }
@inline function atomicCompareExchangeWeak(address: usize, old: u32, value: u32): void { atomic.cmpxchg<u32>(address, old, value); }
@inline function atomicMin(address: usize, value: u32): u32 {
  let held = load<u32>(address);
  while (value < held && atomic.cmpxchg<u32>(address, held, value) != held) held = load<u32>(address);
  return held;
}
@inline function atomicMax(address: usize, value: u32): u32 {
  let held = load<u32>(address);
  while (value > held && atomic.cmpxchg<u32>(address, held, value) != held) held = load<u32>(address);
  return held;
}`;

/** It exports each step over a range, and `configure`, which takes the columns and then the settings. */
export function twinOf({ code, columns, settings, steps }: StepFile): string {
  const addressed = rewriteIndexing(code, (name, index, ampersand) =>
    ampersand ? `changetype<usize>(${name}) + ((${index}) << 2)` : `${name}[${index}]`,
  );
  const body = SPELLINGS.reduce((text, [wgsl, spelling]) => text.replace(wgsl, spelling), addressed);
  const globals = [...columns.map(({ name, type }) => ({ name, type: `Values<${type}>` })), ...settings];
  return [
    BUILT_INS,
    ...columns.map(({ name, type }) => `let ${name} = changetype<Values<${type}>>(0);`),
    ...settings.map(({ name, type }) => `let ${name}: ${type} = 0;`),
    `export function configure(${globals.map(({ name, type }) => `$${name}: ${type}`).join(', ')}): void {`,
    ...globals.map(({ name }) => `${name} = $${name};`),
    '}',
    body,
    ...Object.keys(steps).map(
      (step, index) =>
        `export function $${index}($first: u32, $end: u32): void { for (let at = $first; at < $end; at++) ${step}(at); }`,
    ),
  ].join('\n');
}
