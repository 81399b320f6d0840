export const TAB = 9;
export const LINE_FEED = 10;
export const RETURN = 13;
export const SPACE = 32;
export const QUOTE = 34;
export const HASH = 35;
export const COMMA = 44;
export const POINT = 46;
const PLUS = 43;
const MINUS = 45;
const ZERO = 48;
const LOWER_E = 101;
const CASE_BIT = 32;

/** The powers of ten that an f64 holds exactly. */
export const POWERS = /* @__PURE__ */ Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const WINDOW_BYTES = 2 ** 16;
/** Below this, one more digit still gives an exact integer. */
const ROOM_FOR_DIGIT = 9e14;
const MOST_TAIL_DIGITS = 7;
const SPLITTER = 2 ** 27 + 1;
const DOUBT = 2 ** -40;

/** What rounding took from `a * b` (Dekker, 1971). */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** `(head * shift + tail) / divisor`, correctly rounded; NaN where it is too near a tie to tell. */
function longQuotient(head: number, shift: number, tail: number, divisor: number): number {
  const quotient = (head * shift) / divisor;
  const remainder = head * shift - quotient * divisor - productError(quotient, divisor);
  const correction = (remainder + (productError(head, shift) + tail)) / divisor;
  const rounded = quotient + correction * (1 + DOUBT);
  return rounded === quotient + correction * (1 - DOUBT) ? rounded : Number.NaN;
}

/** The line, from 1, that a byte is on. For messages, so that no reader has to count as it goes. */
export function lineAt(bytes: Uint8Array, offset: number): number {
  let line = 1;
  for (let i = 0; i < offset; i++) {
    if (bytes[i] === LINE_FEED || (bytes[i] === RETURN && bytes[i + 1] !== LINE_FEED)) line++;
  }
  return line;
}

/** Reads decimal numbers straight from bytes, to the same bits as `Number`, with no string for most. */
export class NumberReader {
  readonly #bytes: Uint8Array;
  #window = '';
  #windowStart = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** NaN unless the bytes are one plain number, whose decimal mark is the byte `mark`. */
  read(start: number, end: number, mark = POINT): number {
    const bytes = this.#bytes;
    const negative = bytes[start] === MINUS;
    const first = negative || bytes[start] === PLUS ? start + 1 : start;
    let mantissa = 0;
    // The digits that an f64 has no room for.
    let tail = 0;
    let tailDigits = 0;
    let markAt = -1;
    let at = first;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) {
        if (bytes[at] !== mark || markAt >= 0) break;
        markAt = at;
      } else if (mantissa < ROOM_FOR_DIGIT) mantissa = mantissa * 10 + digit;
      else {
        tail = tail * 10 + digit;
        tailDigits++;
      }
    }
    if (at - first <= (markAt < 0 ? 0 : 1)) return Number.NaN;
    let power = markAt < 0 ? 0 : markAt + 1 - at;
    if (at < end) power += this.#exponent(at, end);
    if (Number.isNaN(power)) return Number.NaN;
    let magnitude = Number.NaN;
    if (Math.abs(power) < POWERS.length) {
      // Both operands are exact, so the one rounding is the right one.
      if (tailDigits === 0) magnitude = power < 0 ? mantissa / POWERS[-power] : mantissa * POWERS[power];
      else if (tailDigits <= MOST_TAIL_DIGITS && power <= 0)
        magnitude = longQuotient(mantissa, POWERS[tailDigits], tail, POWERS[-power]);
    }
    if (!Number.isNaN(magnitude)) return negative ? -magnitude : magnitude;
    const text = this.#slice(start, end);
    return Number(mark === POINT ? text : text.replace(',', '.'));
  }

  #exponent(start: number, end: number): number {
    const bytes = this.#bytes;
    const sign = bytes[start + 1];
    const first = sign === MINUS || sign === PLUS ? start + 2 : start + 1;
    if ((bytes[start] | CASE_BIT) !== LOWER_E || first >= end) return Number.NaN;
    let exponent = 0;
    for (let at = first; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) return Number.NaN;
      exponent = exponent * 10 + digit;
    }
    return sign === MINUS ? -exponent : exponent;
  }

  /** Decoding a window and slicing it costs far less than decoding each number. */
  #slice(start: number, end: number): string {
    if (start < this.#windowStart || end > this.#windowStart + this.#window.length) {
      const bytes = this.#bytes.subarray(start, end + WINDOW_BYTES);
      // UTF-8 decodes several times as fast, but only ASCII keeps its offsets in it.
      const text = new TextDecoder().decode(bytes);
      this.#window = text.length === bytes.length ? text : new TextDecoder('latin1').decode(bytes);
      this.#windowStart = start;
    }
    return this.#window.slice(start - this.#windowStart, end - this.#windowStart);
  }
}
