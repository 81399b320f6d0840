import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { pageOf, pages, withReference } from '../../scripts/reference.ts';
import { methods } from '../../src/catalog.ts';

it('has generated tables that match the schemas (`npm run docs` rewrites them)', () => {
  for (const page of pages) {
    const text = readFileSync(page, 'utf8');
    expect(text, page.pathname).toBe(withReference(text));
  }
});

it.each(methods.map(({ definition }) => definition.name))('has a page with the options of %s', (name) => {
  const page = readFileSync(new URL(`../../docs/${pageOf(name)}`, import.meta.url), 'utf8');
  expect(page).toContain(`<!-- options ${name} -->`);
});

it('links only to files that exist', () => {
  const broken = [...pages, new URL('../../README.md', import.meta.url)].flatMap((page) =>
    Array.from(
      readFileSync(page, 'utf8').matchAll(/\]\(([\w./-]+\.\w+)(#[\w-]+)?\)/g),
      ([, link]) => new URL(link, page),
    )
      .filter((target) => !existsSync(target))
      .map((target) => `${page.pathname}: ${target.pathname}`),
  );
  expect(broken).toEqual([]);
});
