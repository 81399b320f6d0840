import { LINE_FEED, lineAt, RETURN, SPACE } from '../ascii.ts';
import type { Blocks } from '../blocks.ts';
import { wholeLines } from '../lines.ts';
import { asciiBody, type Body, endsEarly, requireBytes } from './body.ts';
import type { Element } from './header.ts';

export interface TextRows {
  readonly body: Body;
  readonly count: number;
  /** Whether other lines follow the last of the element's. */
  readonly hasMore: boolean;
}

function countFilledLines(bytes: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] <= SPACE) continue;
    count++;
    while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
  }
  return count;
}

/** The lines of the element that follows a header, a block at a time. */
export async function* takeTextRows(
  blocks: Blocks,
  offset: number,
  element: Element,
): AsyncGenerator<TextRows> {
  requireBytes(element, 2 * element.properties.length, blocks.size - offset + 1);
  let linesBefore = lineAt(await blocks.take(offset), offset) - 1;
  let left = element.count;
  for await (const { bytes } of wholeLines(blocks, 'utf-8')) {
    const lineCount = countFilledLines(bytes);
    const count = Math.min(left, lineCount);
    left -= count;
    if (count > 0) yield { body: asciiBody(bytes, 0, linesBefore), count, hasMore: lineCount > count };
    if (left === 0) return;
    linesBefore += lineAt(bytes, bytes.length) - 1;
  }
  throw endsEarly(element, element.count - left);
}
