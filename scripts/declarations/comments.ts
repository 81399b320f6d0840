// What an editor shows: from a schema or a definition where there is one, else from the source.
import type { Checker, Symbol as TypeSymbol } from 'typescript/sync';
import type { Option } from '../../src/define/options.ts';
import { DEFINITIONS } from './schemas.ts';

function comment(paragraphs: readonly (string | false | undefined)[]): string {
  const text = paragraphs.filter(Boolean).join('\n\n');
  if (!text.includes('\n')) return text && `/** ${text} */\n`;
  return `/**\n${text.replace(/^/gm, ' * ').replace(/ $/gm, '')}\n */\n`;
}

export const lineComment = (text: string): string => comment([text]);

function paragraphsOf(checker: Checker, symbol: TypeSymbol): string[] {
  const tags = symbol.getJsDocTags(checker).map(({ name, text }) => `@${name} ${text ?? ''}`.trim());
  return [symbol.getDocumentationComment(checker), ...tags];
}

export function sourceComment(checker: Checker, symbol: TypeSymbol): string {
  return comment(paragraphsOf(checker, symbol));
}

export function functionComment(checker: Checker, symbol: TypeSymbol, name: string): string {
  const { summary, citation } = DEFINITIONS.get(name) ?? {};
  return comment([
    summary && `${summary}.`,
    ...paragraphsOf(checker, symbol),
    citation && `@see ${citation}`,
  ]);
}

export function optionComment({ help, kind, expects, default: byDefault }: Option<unknown>): string {
  const typeSaysAll = ['boolean', 'choice', 'runtime'].includes(kind);
  const spelt = typeof byDefault === 'number' ? byDefault : JSON.stringify(byDefault)?.replaceAll('"', "'");
  return comment([
    typeSaysAll ? `${help}.` : `${help}.\n\nTakes ${expects}.`,
    byDefault !== undefined && `@default ${spelt}`,
  ]);
}

export function formerNameComment(name: string, { help }: Option<unknown>): string {
  return comment([`${help}.`, `@deprecated Use \`${name}\`.`]);
}
