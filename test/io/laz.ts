import {
  FULL_RANGE,
  LEAST_RANGE,
  MODELED_BITS,
  Model,
  valueModels,
  widthModel,
} from '../../src/io/las/arithmetic.ts';

/** Writes LAZ's arithmetic code. Its low end is one long integer, so there is no carry to look after. */
class Encoder {
  private low = 0n;
  private range = FULL_RANGE;
  private length = 4;

  symbol(model: Model, symbol: number): void {
    const unit = this.range >>> model.precision;
    this.narrow(model.starts[symbol] * unit, model.starts[symbol + 1] * unit || this.range);
    model.see(symbol);
  }

  integer(difference: number, widths = widthModel(), values = valueModels()): void {
    const width = 32 - Math.clz32(difference > 0 ? difference - 1 : -difference);
    this.symbol(widths, width);
    const place = width === 0 ? difference : difference < 0 ? difference + 2 ** width - 1 : difference - 1;
    const lowBits = Math.max(0, width - MODELED_BITS);
    this.symbol(values[width], place >>> lowBits);
    const [unit, rest] = [this.range >>> lowBits, place % 2 ** lowBits];
    this.narrow(rest * unit, (rest + 1) * unit);
  }

  bytes(): Buffer {
    return Buffer.from(this.low.toString(16).padStart(2 * this.length, '0'), 'hex');
  }

  private narrow(start: number, end: number): void {
    this.low += BigInt(start);
    for (this.range = end - start; this.range < LEAST_RANGE; this.range *= 256, this.length++)
      this.low *= 256n;
  }
}

const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);

/** A chunk of LAZ 1.4: a point as it is, and perhaps a second that differs from it only by `step`. */
export function layeredChunk(first: Buffer, layerCount: number, step?: number[]): Buffer {
  const [plan, height] = [new Encoder(), new Encoder()];
  if (step) {
    plan.symbol(new Model(128), 0);
    plan.integer(step[0]);
    plan.integer(step[1]);
    height.integer(step[2]);
  }
  const layers = [plan.bytes(), height.bytes()];
  const lengths = Array.from({ length: layerCount }, (_, layer) => layers[layer]?.length ?? 0);
  return Buffer.concat([first, words(step ? 2 : 1, ...lengths), ...layers]);
}

/** With `counts`, for chunks that vary in size. */
export function chunkTable(lengths: number[], counts?: number[]): Buffer {
  const [encoder, values] = [new Encoder(), valueModels()];
  const series = (counts ? [counts, lengths] : [lengths]).map((numbers) => ({
    numbers,
    widths: widthModel(),
  }));
  for (let chunk = 0; chunk < lengths.length; chunk++) {
    for (const { numbers, widths } of series)
      encoder.integer(numbers[chunk] - (numbers[chunk - 1] ?? 0), widths, values);
  }
  return Buffer.concat([words(0, lengths.length), encoder.bytes()]);
}
