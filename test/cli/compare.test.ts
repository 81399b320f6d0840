import { expect, it, vi } from 'vitest';
import { suitableMethods } from '../../src/cli/contenders.ts';
import { massif, ROWS, scratchFolder } from './support.ts';

const { save } = scratchFolder();
const blobs = save('blobs.csv', `x,y,kind\n${ROWS.join('\n')}\n`);
const compare = (...flags: string[]) => massif(['compare', blobs, '--backend', 'cpu', ...flags]);

it('prints a row for each method that suits the data', async () => {
  const { status, out } = await compare('--truth', 'kind', '-k', '2');
  expect(status).toBe(0);
  expect(out).toMatch(/^Method +Clusters +Noise +Silhouette +ARI +NMI +Seconds$/m);
  expect(out).toMatch(/^k-means +2 +0 +0\.99\d +1\.000 +1\.000 +\d+\.\d\d$/m);
  expect(out).toMatch(/^hdbscan +\d/m);
  expect(out).not.toMatch(/fensivat|mixed-peaks/);
});

it('lends k, gives other methods the numbers alone, and goes on after a refusal', async () => {
  const { out } = await compare('--methods', 'private-peaks,k-means', '--json');
  const [guide, refused, means] = JSON.parse(out).methods;
  expect(refused).toEqual({ method: 'private-peaks', note: expect.stringMatching(/^Refused: .*"epsilon"/) });
  expect(means).toMatchObject({ clusterCount: guide.clusterCount, note: 'k from cluster, numbers only' });
});

it('says that a method ran too long', async () => {
  const timeout = vi.spyOn(AbortSignal, 'timeout').mockReturnValueOnce(AbortSignal.abort());
  const { status, out } = await compare('--methods', 'hdbscan,k-means', '-k', '2', '--time-limit', '90');
  expect(timeout).toHaveBeenCalledWith(90_000);
  expect([status, out]).toEqual([
    0,
    expect.stringMatching(/^hdbscan[ -]+Stopped after 90 s.*\nk-means +\d/m),
  ]);
});

it.each([
  [['--set', 'radios=2'], 2, '"radios"'],
  [['--set', 'scale=z'], 2, '"scale" must be'],
  [['--time-limit', 'soon'], 2, '--time-limit'],
  [['--methods', 'kmeens'], 2, 'k-means'],
  [['--methods', 'k-means', '-k', '99'], 1, 'No method'],
])('refuses %j', async (flags, status, words) => {
  expect(await compare(...flags)).toMatchObject({ status, error: expect.stringContaining(words) });
});

it('chooses methods by the size and kind of the data', () => {
  const names = (count: number, dims: number, hasCategories = false) =>
    suitableMethods({ count, dims, hasCategories }).map(({ definition }) => definition.name);
  expect(names(100, 0, true)).toEqual(['cluster', 'mixedPeaks']);
  expect(names(1e6, 3)).not.toContain('spectral');
  expect(names(1000, 300)).toContain('fensivat');
});
