export const spellCount = (count: number): string => count.toLocaleString('en');

export const counted = (count: number, noun: string): string =>
  `${spellCount(count)} ${noun}${count === 1 ? '' : 's'}`;

export function spellNumber(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e7)) return value.toExponential(1);
  return size >= 1000 ? spellCount(Math.round(value)) : String(Number(value.toPrecision(3)));
}

export const spellTime = (milliseconds: number): string =>
  milliseconds < 1000
    ? `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`
    : `${(milliseconds / 1000).toFixed(2)} s`;

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
