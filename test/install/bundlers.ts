// Each bundler as a user has it, with no configuration but a size. Each builds into dist/, and gives its complaints.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify, stripVTControlCharacters } from 'node:util';
import { build, createLogger, type InlineConfig } from 'vite';
import webpack from 'webpack';

/** The page has two methods, a reader and a plot, and is over the 244 KiB at which webpack gives a hint. */
const MOST_BYTES = 344 * 1024;

export function plainVite(root: string, complaints: string[]): InlineConfig {
  const note = (message: string) => void complaints.push(stripVTControlCharacters(message));
  const customLogger = { ...createLogger('silent'), warn: note, warnOnce: note, error: note };
  return { root, configFile: false, logLevel: 'warn', customLogger };
}

async function withVite(root: string): Promise<string[]> {
  const complaints: string[] = [];
  await build(plainVite(root, complaints));
  return complaints;
}

async function withWebpack(root: string): Promise<string[]> {
  const { compilation } = await promisify(webpack)({
    context: root,
    mode: 'production',
    output: { path: join(root, 'dist') },
    performance: { maxAssetSize: MOST_BYTES, maxEntrypointSize: MOST_BYTES },
  });
  const page =
    '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><script src="/main.js"></script>';
  writeFileSync(join(root, 'dist/index.html'), page);
  return [...compilation.errors, ...compilation.warnings].map(({ message }) => message);
}

export const BUNDLERS = { Vite: withVite, webpack: withWebpack };
