import type { Reading } from './meter.ts';

export interface Patience {
  /** The most calls after the first. There is always one. */
  readonly repeats: number;
  /** No more are made once they add up to this. */
  readonly milliseconds: number;
}

export interface Repeated<T> {
  readonly output: T;
  /** The first call, which compiles the kernels. */
  readonly cold: Reading;
  /** The later call whose time is the median; of two, the shorter. */
  readonly warm: Reading;
}

export async function repeat<T>(
  call: () => Promise<[T, Reading]>,
  time: 'total' | 'host',
  { repeats, milliseconds }: Patience,
): Promise<Repeated<T>> {
  const [output, cold] = await call();
  const readings: Reading[] = [];
  let spent = 0;
  do {
    const [, reading] = await call();
    readings.push(reading);
    spent += reading.total;
  } while (readings.length < repeats && spent < milliseconds);
  return { output, cold, warm: readings.sort((a, b) => a[time] - b[time])[(readings.length - 1) >> 1] };
}
