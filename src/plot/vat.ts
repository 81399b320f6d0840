import { inputError, isNumberList } from '../data/rows.ts';
import { type Given, resolveOptions } from '../define/options.ts';
import type { VatImage } from '../stages/vat/image.ts';
import { outline, ticks, tickText } from './axes.ts';
import { type Box, label, line, type Plot, plotOptions, type Shape, titledPlot } from './plot.ts';

export interface VatResult {
  /** The picture that `vat` or one of its relatives gave. */
  readonly image: VatImage;
}

const KEY_ROOM = 130;
const MARGIN = 24;

export function hasVatImage(result: unknown): result is VatResult {
  const { image }: Partial<VatResult> = result ?? {};
  return isNumberList(image?.pixels) && image.pixels.length === image.size ** 2 && image.white >= 0;
}

function grayImage(box: Box, levels: ArrayLike<number>, width: number): Shape[] {
  const rgb = new Uint8Array(3 * levels.length).map((_, at) => levels[Math.floor(at / 3)]);
  return [{ kind: 'image', box, bitmap: { width, height: levels.length / width, rgb } }, outline(box)];
}

/** Distances in VAT order, with a key to the greys. Clusters are dark blocks on the diagonal. */
export function vatPlot(result: VatResult, given?: Given<typeof plotOptions>): Plot {
  const options = resolveOptions('vatPlot', plotOptions, given);
  if (!hasVatImage(result)) throw inputError('vatPlot needs a result with an "image", as vat gives it.');
  const { size, pixels, white } = result.image;
  return titledPlot(options, 'VAT image', (room) => {
    const side = Math.min(room.width - KEY_ROOM - MARGIN, room.height - MARGIN);
    const box = {
      left: Math.round((room.width - KEY_ROOM - side + MARGIN) / 2),
      top: room.top,
      width: side,
      height: side,
    };
    const key = { ...box, left: box.left + side + 36, width: 16 };
    const right = key.left + key.width;
    const scale = (white > 0 ? ticks([0, white], side / 60) : [0]).flatMap((distance) => {
      const y = Math.floor(key.top + side * (1 - (distance / white || 0))) + 0.5;
      return [line([right + 1, y, right + 5, y]), label(tickText(distance), right + 8, y, 'start')];
    });
    return [
      ...grayImage(box, pixels, size),
      ...grayImage(
        key,
        Array.from({ length: 256 }, (_, row) => 255 - row),
        1,
      ),
      label('distance', key.left - 12, key.top + side / 2, 'middle', true),
      ...scale,
    ];
  });
}
