import { expect, it } from 'vitest';
import { describeCommands } from './surface/commands.ts';
import { describeExports } from './surface/exports.ts';

const HEAD = `The public surface of Massif. \`npm run surface\` rewrites this file, and \`npm test\` compares it.
All of it is released: a line that goes or changes is a break, unless what it allows only grows.`;

it('has the public surface of test/package/surface.txt (`npm run surface` rewrites it)', async () => {
  const paragraphs = [HEAD, ...describeExports(), '# Commands', (await describeCommands()).join('\n')];
  await expect(`${paragraphs.join('\n\n')}\n`).toMatchFileSnapshot('surface.txt');
});
