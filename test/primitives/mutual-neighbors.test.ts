import { describe, expect, it } from 'vitest';
import { mutualNeighbors } from '../../src/index.ts';
import { reverseNeighbors } from '../../src/stages/graph/neighbor-graph.ts';
import { BACKENDS } from '../support/engines.ts';
import { line } from '../support/points.ts';

describe.each(BACKENDS)('mutualNeighbors on %s', (backend) => {
  it('flags, counts and groups the mutual neighbours', async () => {
    const result = await mutualNeighbors(line(0, 1, 3, 10), { neighbors: 2, shared: true, backend });
    expect(result).toMatchObject({
      indices: Int32Array.of(1, 2, 0, 2, 1, 0, 2, 1),
      distances: Float32Array.of(1, 3, 1, 2, 2, 3, 7, 9),
      mutual: Uint8Array.of(1, 1, 1, 1, 1, 1, 0, 0),
      mutualCounts: Uint32Array.of(2, 2, 2, 0),
      reverseCounts: Uint32Array.of(2, 3, 3, 0),
      sharedCounts: new Uint32Array(8).fill(1),
      components: Int32Array.of(0, 0, 0, 1),
    });
    expect(reverseNeighbors({ count: 2, ...result }, 4)).toMatchObject({
      starts: Uint32Array.of(0, 2, 5, 8, 8),
      targets: Uint32Array.of(1, 2, 0, 2, 3, 0, 1, 3),
    });
  });

  it("keeps the caller's rows when some are skipped", async () => {
    const options = { neighbors: 1, invalid: 'skip', backend };
    expect(await mutualNeighbors(line(Number.NaN, 0, 1, 3), options)).toMatchObject({
      indices: Int32Array.of(-1, 2, 1, 2),
      mutual: Uint8Array.of(0, 1, 1, 0),
      components: Int32Array.of(-1, 0, 0, 1),
    });
  });

  it('refuses more neighbours than there are', async () => {
    await expect(mutualNeighbors(line(0, 1), { neighbors: 2, backend })).rejects.toThrow('"neighbors"');
  });
});
