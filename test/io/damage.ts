import fc from 'fast-check';
import { expect } from 'vitest';
import { readPoints } from '../../src/io/index.ts';

export const RUNS = { seed: 20_240_607, numRuns: 200 };

/** The file with a few bytes changed, often to ones that parsers care about, and perhaps cut short. */
export function corruptions(file: Uint8Array): fc.Arbitrary<Uint8Array> {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",;\t\n\r #9-')));
  const edits = fc.array(fc.tuple(fc.nat(file.length - 1), byte), { maxLength: 6 });
  return fc.tuple(edits, fc.option(fc.nat(file.length), { freq: 2 })).map(([changes, length]) => {
    const copy = Uint8Array.from(file);
    for (const [offset, value] of changes) copy[offset] = value;
    return copy.subarray(0, length ?? copy.length);
  });
}

export async function expectReadOrRefused(bytes: Uint8Array): Promise<void> {
  await readPoints(bytes).then(
    ({ data, count, dims }) => {
      expect(data.length).toBe(count * dims);
      expect(data.length).toBeGreaterThan(0);
      expect(data.length).toBeLessThanOrEqual(bytes.length);
    },
    (error) => expect(error).toMatchObject({ code: 'INVALID_FILE' }),
  );
}
