// Reads a file of steps. docs/architecture.md says what such a file may hold.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Reach, StepSource } from '../src/backend/columns/step.ts';

const INCLUDE = /^\/\/ include (\S+)$/gm;
const RESOURCE = /^var<storage, (read|read_write)> (\w+): array<(?:atomic<)?(\w+)>+;(?: \/\/ (.+))?$/gm;
const FUNCTION = /^fn (\w+)\(.*?\{( \/\/ step)?$(.*?)^\}/gms;
const REACHES: Readonly<Record<string, Reach>> = { 'own row': 'row', 'own run': 'run', paged: 'page' };

export interface StepFile {
  /** The file and those that it includes. */
  readonly files: readonly string[];
  /** Without comments, and without the declarations of its columns and settings. */
  readonly code: string;
  readonly columns: readonly { name: string; type: string; reach: Reach; declaration: string }[];
  readonly settings: readonly { name: string; type: string }[];
  /** The columns and settings that each step uses. */
  readonly steps: StepSource['steps'];
}

function withIncludes(file: string, files: string[]): string {
  if (files.includes(file)) return '';
  files.push(file);
  return readFileSync(file, 'utf8')
    .replaceAll('\r', '')
    .replace(INCLUDE, (_, path) => withIncludes(resolve(dirname(file), path), files));
}

/** Rewrites each `name[index]`, inner ones first. `ampersand` is there if its address is taken. */
export function rewriteIndexing(
  code: string,
  rewrite: (name: string, index: string, ampersand: string) => string,
): string {
  const opening = /(&?)(\w+)\[/.exec(code);
  if (!opening) return code;
  const start = opening.index + opening[0].length;
  let end = start;
  for (let depth = 1; depth > 0; end++) depth += Number(code[end] === '[') - Number(code[end] === ']');
  const index = rewriteIndexing(code.slice(start, end - 1), rewrite);
  const rest = rewriteIndexing(code.slice(end), rewrite);
  return code.slice(0, opening.index) + rewrite(opening[2], index, opening[1]) + rest;
}

export function readStepFile(file: string): StepFile {
  const files: string[] = [];
  const text = withIncludes(file, files);
  const uncommented = (source: string): string => source.replace(/ *\/\/.*/g, '');
  const columns = Array.from(text.matchAll(RESOURCE), ([line, , name, type, marker]) => {
    if (marker && !REACHES[marker]) throw new Error(`${file}: "${marker}" is no reach of a column.`);
    return { name, type, reach: REACHES[marker] ?? 'table', declaration: uncommented(line) };
  });
  const uniforms = Array.from(text.matchAll(/^var<uniform> (\w+): ([fiu]32);/gm));
  const settings = uniforms.map(([, name, type]) => ({ name, type }));
  const functions = Array.from(text.matchAll(FUNCTION), ([, name, mark, body]) => ({
    name,
    isStep: Boolean(mark),
    words: new Set(uncommented(body).match(/\w+/g)),
  }));
  // The kernel and the twin find both by their names alone.
  for (const { name } of [...columns, ...settings]) {
    if (new RegExp(`(\\b(let|var|fn) |[(,] ?)${name}(?=:| =[^=]|\\()`).test(uncommented(text)))
      throw new Error(`${file}: "${name}" is a column or a setting, and may name nothing else.`);
  }
  const reached = new Set<string>();
  const wordsOf = (name: string): Set<string> => {
    const words = new Set([name]);
    for (const word of words) {
      reached.add(word);
      for (const next of functions.find((other) => other.name === word)?.words ?? []) words.add(next);
    }
    return words;
  };
  const steps = functions
    .filter(({ isStep }) => isStep)
    .map(({ name }) => {
      const words = wordsOf(name);
      // A column that is read in runs needs their length.
      if (columns.some((column) => column.reach === 'run' && words.has(column.name))) words.add('runLength');
      return [name, [...columns, ...settings].map((used) => used.name).filter((used) => words.has(used))];
    });
  const code = uncommented(text.replace(FUNCTION, (whole, name) => (reached.has(name) ? whole : '')))
    .replace(/^var<.*/gm, '')
    .replace(/^\s*\n/gm, '');
  return { files, code, columns, settings, steps: Object.fromEntries(steps) };
}
