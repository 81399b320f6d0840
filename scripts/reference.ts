// The parts of the docs that come from the option schemas. A page asks for one with a pair of
// comments, <!-- options NAME --> or <!-- methods -->, and <!-- end -->.

import { readdirSync } from 'node:fs';
import { methods } from '../src/catalog.ts';
import { commonOptions } from '../src/define/function.ts';
import type { Schema } from '../src/define/options.ts';
import * as massif from '../src/index.ts';

const DOCS = new URL('../docs/', import.meta.url);
const SECTION = /(<!-- (options (\w+)|methods) -->\n)[\s\S]*?(<!-- end -->)/g;

export const pages = readdirSync(DOCS, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => new URL(name, DOCS));

export function pageOf(method: string): string {
  return `methods/${method.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}.md`;
}

function table(rows: string[][]): string {
  const [head, ...body] = rows.map(
    (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |\n`,
  );
  return [head, `|${' --- |'.repeat(rows[0].length)}\n`, ...body].join('');
}

function optionTable(name: string): string {
  const functions = massif as unknown as Record<string, { definition: { options: Schema } }>;
  const common: Schema = commonOptions;
  const options = Object.entries(name === 'common' ? common : functions[name].definition.options);
  const rows = options
    .filter(([key, option]) => name === 'common' || option !== common[key])
    .map(([key, option]) => {
      const byDefault =
        option.default === undefined ? '' : `\`${JSON.stringify(option.default).replaceAll('"', "'")}\``;
      const help = option.formerly ? `${option.help}. Deprecated name: \`${option.formerly}\`` : option.help;
      return [`\`${key}\``, option.expects, option.required ? 'required' : byDefault, help];
    });
  return table([['option', 'values', 'default', 'meaning'], ...rows]);
}

function methodTable(): string {
  const rows = methods.map(({ definition: { name, summary } }) => [
    `[\`${name}\`](${pageOf(name)})`,
    summary,
  ]);
  return table([['method', 'what it does'], ...rows]);
}

export function withReference(page: string): string {
  return page.replace(
    SECTION,
    (_, start, _kind, name, end) => start + (name ? optionTable(name) : methodTable()) + end,
  );
}
