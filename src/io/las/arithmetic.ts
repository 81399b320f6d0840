// The adaptive arithmetic code of LAZ, as far as its table of chunks needs it: M. Isenburg, "LASzip: lossless
// compression of lidar data", 2013, after A. Said, "Introduction to arithmetic coding", 2004.

export const LEAST_RANGE = 2 ** 24;
export const FULL_RANGE = 2 ** 32 - 1;
/** An integer is coded as its number of bits, so many high bits by a model, and the rest plainly. */
export const MODELED_BITS = 8;
const WORD_BITS = 32;
const MOST_PLAIN_BITS = 19;

/** How often each symbol has come. Two symbols follow rules of their own. */
export class Model {
  /** Where each symbol's share of the range starts, in parts of 2 ** `precision`. */
  readonly starts: Uint32Array;
  readonly precision: number;
  private readonly counts: Uint32Array;
  private readonly isBit: boolean;
  private period: number;
  private untilUpdate: number;

  constructor(symbolCount: number, isBit = false) {
    this.isBit = isBit;
    this.precision = isBit ? 13 : 15;
    this.starts = new Uint32Array(symbolCount);
    this.counts = new Uint32Array(symbolCount).fill(1);
    this.period = (symbolCount + 6) >> 1;
    this.untilUpdate = this.period;
    this.divideRange();
  }

  see(symbol: number): void {
    this.counts[symbol]++;
    if (--this.untilUpdate > 0) return;
    if (this.total() > 2 ** this.precision) this.halve();
    this.divideRange();
    this.period = Math.min((5 * this.period) >> 2, 8 * (this.counts.length + 6));
    this.untilUpdate = this.period;
  }

  private total(): number {
    return this.counts.reduce((total, count) => total + count);
  }

  private halve(): void {
    const { counts } = this;
    const half = (this.total() + 1) >> 1;
    counts.set(counts.map((count) => (count + 1) >> 1));
    if (this.isBit) counts[1] = Math.max(1, half - counts[0]);
  }

  private divideRange(): void {
    const scale = Math.floor(2 ** 31 / this.total());
    for (let symbol = 0, below = 0; symbol < this.counts.length; below += this.counts[symbol++])
      this.starts[symbol] = (scale * below) >>> (31 - this.precision);
  }
}

/** For an integer of each width up to 31 bits. */
export function valueModels(): Model[] {
  return Array.from({ length: WORD_BITS }, (_, width) =>
    width === 0 ? new Model(2, true) : new Model(2 ** Math.min(width, MODELED_BITS)),
  );
}

export const widthModel = (): Model => new Model(WORD_BITS + 1);

/** Reads series of 32-bit integers that lie interleaved, each coded as its difference from the one before. */
export class SeriesReader {
  private readonly bytes: Uint8Array;
  private readonly values = valueModels();
  private readonly series: { widths: Model; last: number }[] = [];
  private at = 0;
  private code = 0;
  private range = FULL_RANGE;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    for (let i = 0; i < 4; i++) this.shiftIn();
  }

  next(index: number): number {
    this.series[index] ??= { widths: widthModel(), last: 0 };
    const series = this.series[index];
    series.last = (series.last + this.difference(this.symbol(series.widths))) >>> 0;
    return series.last;
  }

  private difference(width: number): number {
    if (width === WORD_BITS) return 2 ** 31;
    const high = this.symbol(this.values[width]);
    if (width === 0) return high;
    const lowBits = Math.max(0, width - MODELED_BITS);
    const place = high * 2 ** lowBits + this.plain(lowBits);
    return place >= 2 ** (width - 1) ? place + 1 : place - (2 ** width - 1);
  }

  private symbol(model: Model): number {
    const { starts } = model;
    const unit = this.range >>> model.precision;
    const symbol = starts.findLastIndex((start) => start * unit <= this.code);
    const end = symbol + 1 < starts.length ? starts[symbol + 1] * unit : this.range;
    this.narrow(starts[symbol] * unit, end);
    model.see(symbol);
    return symbol;
  }

  private plain(bits: number): number {
    if (bits > MOST_PLAIN_BITS) return this.plain(16) + 2 ** 16 * this.plain(bits - 16);
    const unit = this.range >>> bits;
    const value = Math.floor(this.code / unit);
    this.narrow(value * unit, (value + 1) * unit);
    return value;
  }

  private narrow(start: number, end: number): void {
    this.code -= start;
    for (this.range = end - start; this.range < LEAST_RANGE; this.range *= 256) this.shiftIn();
  }

  private shiftIn(): void {
    this.code = (256 * this.code + (this.bytes[this.at++] ?? 0)) >>> 0;
  }
}
