import { readFileSync } from 'node:fs';

export const README = new URL('../../README.md', import.meta.url);

/** The text of a page's fenced blocks in these languages. */
export function blocksOf(page: URL, ...languages: string[]): string[] {
  return Array.from(readFileSync(page, 'utf8').matchAll(/^```(\w*)\r?\n(.*?)^```/gms))
    .filter(([, language]) => languages.includes(language))
    .map(([, , code]) => code);
}

/** The arguments of each `massif` command in a page's shell blocks. */
export function commandsOf(page: URL): string[][] {
  return blocksOf(page, 'sh')
    .flatMap((block) => block.replace(/\\\r?\n/g, ' ').match(/(?<=^(npx )?massif ).*/gm) ?? [])
    .map((line) => line.replace(/\s+#.*/, '').match(/'[^']*'|"[^"]*"|\S+/g) ?? [])
    .map((words) => words.map((word) => word.replace(/^(['"])(.*)\1$/, '$2')));
}
