import { inputError } from '../data/rows.ts';

/** In a file of its own, so that the public declarations do not need Node's types. */
export function nodeFiles(): Promise<typeof import('node:fs/promises')> {
  if (!globalThis.process?.versions?.node) {
    throw inputError('Only Node can read a path. In a browser, give a File, a Blob or bytes.');
  }
  // A name that no bundler can follow into a browser build.
  const specifier = ['node', 'fs/promises'].join(':');
  return import(/* @vite-ignore */ /* webpackIgnore: true */ /* turbopackIgnore: true */ specifier);
}
