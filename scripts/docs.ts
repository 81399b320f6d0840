// Rewrites the generated tables in docs/: in every page, or in those that are named.

import { readFileSync, writeFileSync } from 'node:fs';
import { pages, withReference } from './reference.ts';

const named = process.argv.slice(2);
for (const page of named.length > 0 ? named : pages)
  writeFileSync(page, withReference(readFileSync(page, 'utf8')));
