import { describeValue } from '../../data/errors.ts';
import { LINE_FEED, lineAt, NumberReader, RETURN, SPACE } from '../ascii.ts';
import { DAMAGED, fileError } from '../table.ts';
import type { Element, Header } from './header.ts';

/** An array for each property that is kept; the others are passed over. */
export type Targets = readonly (Float32Array | Float64Array | undefined)[];

/** The data after the header, read one element after another. */
export interface Body {
  /** Refuses a count that the rest of the file is too short for. */
  requireRoomFor(element: Element): void;
  /** A text also fills `digits`, where given, with the spelling of each row's integer that an f64 rounds. */
  read(element: Element, targets: Targets, digits?: readonly (Map<number, string> | undefined)[]): void;
  /** Whether data is left that the header does not account for. */
  hasMore(): boolean;
  /** The byte after what has been read. */
  position(): number;
}

const NOT_FINITE = /^([+-]?)(?:(inf|infinity|1\.#inf0*)|nan(\(\w*\))?|1\.#(qnan|ind)0*)$/i;

export function endsEarly({ name, count }: Element, row: number): Error {
  return fileError(`The file ends after ${row} of its ${count} "${name}" rows. ${DAMAGED}.`);
}

export function requireBytes({ name, count }: Element, leastPerRow: number, left: number): void {
  if (count * leastPerRow <= left) return;
  const room = `the file has room for at most ${Math.floor(left / leastPerRow)}`;
  throw fileError(`The header announces ${count} "${name}" rows, but ${room}. ${DAMAGED}.`);
}

export function leastRowBytes({ properties }: Element): number {
  return properties.reduce((sum, { type, lengthType }) => sum + (lengthType ?? type).size, 0);
}

export function hasLists({ properties }: Element): boolean {
  return properties.some(({ lengthType }) => lengthType);
}

export function isPadding(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === LINE_FEED || byte === RETURN);
}

export function binaryBody(bytes: Uint8Array, start: number, littleEndian: boolean): Body {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let at = start;

  function readEvenRows(element: Element, targets: Targets): void {
    const { count, properties } = element;
    const stride = leastRowBytes(element);
    let first = at;
    for (const [index, { type }] of properties.entries()) {
      const target = targets[index];
      for (let row = 0; target && row < count; row++)
        target[row] = type.read(view, first + row * stride, littleEndian);
      first += type.size;
    }
    at += count * stride;
  }

  function readRowsWithLists(element: Element, targets: Targets): void {
    const { name, count, properties } = element;
    for (let row = 0; row < count; row++) {
      for (let index = 0; index < properties.length; index++) {
        const { type, lengthType } = properties[index];
        const first = lengthType ?? type;
        if (at + first.size > bytes.length) throw endsEarly(element, row);
        const value = first.read(view, at, littleEndian);
        if (lengthType && !(Number.isInteger(value) && value >= 0)) {
          throw fileError(`A list in "${name}" row ${row}, at byte ${at}, has length ${value}. ${DAMAGED}.`);
        }
        at += first.size + (lengthType ? value * type.size : 0);
        const target = targets[index];
        if (target) target[row] = value;
      }
      if (at > bytes.length) throw endsEarly(element, row);
    }
  }

  return {
    requireRoomFor: (element) => requireBytes(element, leastRowBytes(element), bytes.length - at),
    read: (element, targets) => (hasLists(element) ? readRowsWithLists : readEvenRows)(element, targets),
    hasMore: () => !isPadding(bytes.subarray(at)),
    position: () => at,
  };
}

export function asciiBody(bytes: Uint8Array, start: number, linesBefore = 0): Body {
  const reader = new NumberReader(bytes);
  const { length } = bytes;
  let at = start;

  const lineError = (problem: string): Error =>
    fileError(`Line ${linesBefore + lineAt(bytes, at)} ${problem}.`);

  /** Skips spaces, and says whether the line has another word. */
  function findWord(): boolean {
    while (at < length && bytes[at] <= SPACE && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
    return at < length && bytes[at] > SPACE;
  }

  function findLine(): boolean {
    while (at < length && bytes[at] <= SPACE) at++;
    return at < length;
  }

  function readValue(element: Element, name: string): number {
    if (!findWord()) throw lineError(`has no value for "${name}" of "${element.name}". ${DAMAGED}`);
    const first = at;
    while (at < length && bytes[at] > SPACE) at++;
    const value = reader.read(first, at);
    if (!Number.isNaN(value)) return value;
    const word = new TextDecoder().decode(bytes.subarray(first, at));
    const match = NOT_FINITE.exec(word);
    if (!match) throw lineError(`has ${describeValue(word)} for "${name}", which is not a number. Mend it`);
    return match[2] ? Number(`${match[1]}Infinity`) : Number.NaN;
  }

  return {
    // A value takes a digit and a space, but for the file's last.
    requireRoomFor: (element) => requireBytes(element, 2 * element.properties.length, length - at + 1),
    read(element, targets, digits) {
      const { count, properties } = element;
      for (let row = 0; row < count && properties.length > 0; row++) {
        if (!findLine()) throw endsEarly(element, row);
        for (let index = 0; index < properties.length; index++) {
          const { name, lengthType } = properties[index];
          const first = at;
          const value = readValue(element, name);
          if (Math.abs(value) > Number.MAX_SAFE_INTEGER)
            digits?.[index]?.set(row, new TextDecoder().decode(bytes.subarray(first, at)).trim());
          if (lengthType && !(Number.isInteger(value) && value >= 0))
            throw lineError(`gives the list "${name}" the length ${value}. ${DAMAGED}`);
          for (let entry = 0; lengthType && entry < value; entry++) readValue(element, name);
          const target = targets[index];
          if (target) target[row] = value;
        }
        if (findWord())
          throw lineError(`has more values than the header gives "${element.name}". ${DAMAGED}`);
      }
    },
    hasMore: findLine,
    position: () => at,
  };
}

export function bodyOf(bytes: Uint8Array, encoding: Header['encoding'], start: number): Body {
  return encoding === 'ascii'
    ? asciiBody(bytes, start)
    : binaryBody(bytes, start, encoding === 'binary_little_endian');
}
