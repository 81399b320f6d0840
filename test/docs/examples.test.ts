import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { pages } from '../../scripts/reference.ts';
import { massif } from '../cli/support.ts';
import { blocksOf, commandsOf, README } from './blocks.ts';
import { ROOT, withSourceImports } from './imports.ts';
import { writeSampleFiles } from './sample-files.ts';

/** A line that ends in a comment of numbers claims them for its first name, or for its expression. */
const CLAIM = /^(?:const (?:\{ )?(\w+).*|(.*)); \/\/ (−?\d[\d.,− ]*)$/gm;

function withClaimsChecked(code: string): string {
  return code.replace(CLAIM, (line, name, expression, numbers) =>
    name ? `${line}\nexpectClaim(${name}, '${numbers}');` : `;expectClaim(${expression}, '${numbers}');`,
  );
}

function expectClaim(actual: number | ArrayLike<number>, claim: string): void {
  const values = typeof actual === 'number' ? [actual] : Array.from(actual);
  const claimed = claim.replaceAll('−', '-').split(', ');
  const decimals = (at: number) => claimed[at]?.split('.')[1]?.length;
  expect(values.map((value, at) => (decimals(at) ? value.toFixed(decimals(at)) : `${value}`))).toEqual(
    claimed,
  );
}

const examples = [README, ...pages]
  .map((page) => ({
    name: relative(ROOT, fileURLToPath(page)),
    scripts: blocksOf(page, 'js', 'ts'),
    commands: commandsOf(page),
  }))
  .filter(({ scripts, commands }) => scripts.length + commands.length > 0);

describe.each(examples)('the examples of $name', ({ scripts, commands }) => {
  const home = process.cwd();
  let folder: string;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'massif-docs-'));
    process.chdir(folder);
  });
  afterAll(() => {
    process.chdir(home);
    rmSync(folder, { recursive: true });
  });

  it.each(scripts.map((code, at) => [at + 1, code]))('runs block %i', async (number, code) => {
    vi.spyOn(console, 'log').mockImplementation(() => undefined);
    vi.stubGlobal('expectClaim', expectClaim);
    writeSampleFiles(folder, code);
    const file = join(folder, `block-${number}.ts`);
    writeFileSync(file, withClaimsChecked(withSourceImports(code)));
    await expect(import(/* @vite-ignore */ file)).resolves.toBeDefined();
  });

  it.each(commands.map((args) => [args.join(' '), args]))('runs massif %s', async (line, args) => {
    writeSampleFiles(folder, line);
    const { status, error } = await massif(args);
    expect(status, error).toBe(0);
    const outputs = line.match(/(?<=--(out|plot|save-model) )\S+/g) ?? [];
    expect(outputs.filter((name) => !existsSync(name))).toEqual([]);
  });
});
