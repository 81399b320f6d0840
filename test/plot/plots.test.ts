import { gzipSync, inflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { clusterColor } from '../../src/data/palette.ts';
import { crc32 } from '../../src/math/crc32.ts';
import {
  decisionPlot,
  dendrogramPlot,
  type Plot,
  scatterPlot,
  toPng,
  toSvg,
  vatPlot,
} from '../../src/plot/index.ts';

const shapesOf = (plot: Plot, kind: string) => plot.shapes.filter((shape) => shape.kind === kind);
const textsOf = (plot: Plot) => shapesOf(plot, 'text').map(({ text }) => text);

async function pixelsOf(plot: Plot): Promise<(x: number, y: number) => number[]> {
  const file = Buffer.from(await toPng(plot));
  const chunks = new Map<string, Buffer>();
  for (let at = 8, end = 0; at < file.length; at = end + 4) {
    end = at + 8 + file.readUInt32BE(at);
    expect(file.readUInt32BE(end)).toBe(crc32(file.subarray(at + 4, end)));
    chunks.set(file.toString('latin1', at + 4, at + 8), file.subarray(at + 8, end));
  }
  expect([0, 4].map((at) => chunks.get('IHDR').readUInt32BE(at))).toEqual([plot.width, plot.height]);
  const rows = inflateSync(chunks.get('IDAT'));
  expect(rows).toHaveLength(plot.height * (3 * plot.width + 1));
  return (x, y) =>
    Array.from(rows.subarray(Math.floor(y) * (3 * plot.width + 1) + 1 + 3 * Math.floor(x)).subarray(0, 3));
}

it('computes the checksum that gzip does', () => {
  const bytes = Uint8Array.from({ length: 999 }, (_, at) => at * at);
  expect(crc32(bytes)).toBe(gzipSync(bytes).subarray(-8).readUInt32LE());
});

describe('scatterPlot', () => {
  it('keeps shapes at map coordinates, and leaves out rows with gaps', async () => {
    const rows = [
      [0, 0],
      [2, 0],
      [0, 1],
      [Number.NaN, 1],
    ].map((row) => row.map((value) => value + 5e9));
    const plot = await scatterPlot(rows, [0, 1, 2, -1]);
    const [corner, right, above] = shapesOf(plot, 'dot');
    expect((right.x - corner.x) / (corner.y - above.y)).toBeCloseTo(2, 3);
    expect(textsOf(plot).join()).not.toContain('noise');
    const pixel = await pixelsOf(plot);
    expect([corner, right, above].map(({ x, y }) => pixel(x, y))).toEqual([0, 1, 2].map(clusterColor));
  });

  it('shows clusters that differ only in a late column', async () => {
    const labels = [0, 0, 0, 1, 1, 1];
    const plot = await scatterPlot(
      labels.map((label, row) => [row % 3, 0, row % 2, 0, 100 * label]),
      labels,
    );
    const xs = shapesOf(plot, 'dot').map(({ x }) => x);
    expect(Math.abs(xs[0] - xs[3])).toBeGreaterThan(100 * Math.abs(xs[0] - xs[2]));
    expect(textsOf(plot)).toContain('component 1 (100% of variance)');
  });

  it('draws many points as an image, in the colour of the majority', async () => {
    const labels = new Int32Array(60_000).map((_, row) => [1, 1, 0, -1][row % 4]);
    const plot = await scatterPlot({ data: new Float32Array(120_000), dims: 2 }, labels);
    const [{ box }] = shapesOf(plot, 'image');
    expect((await pixelsOf(plot))(box.left + box.width / 2, box.top + box.height / 2)).toEqual(
      clusterColor(1),
    );
    expect((await toSvg(plot)).length).toBeLessThan(30_000);
  });

  it.each([
    [[[7]]],
    [
      [
        [1, 1, 1],
        [1, 1, 1],
      ],
    ],
    [
      [
        [1e-30, -1e30],
        [2e-30, 1e30],
      ],
    ],
    [[[1, 2, 3, 4]]],
  ])('draws %j', async (rows) => {
    const plot = await scatterPlot(
      rows,
      rows.map(() => 0),
      { width: 480, height: 320 },
    );
    expect(await toSvg(plot)).not.toMatch(/NaN|Infinity|undefined/);
  });

  it('keeps text as text', async () => {
    const plot = await scatterPlot([[0, 1]], [0], {
      title: '</title><b a="1">&\0',
      columns: ['青', ']]><i>'],
    });
    const svg = await toSvg(plot);
    expect(new Set(svg.match(/(?<=<)\w+/g))).toEqual(
      new Set(['svg', 'title', 'rect', 'circle', 'path', 'text']),
    );
    expect(svg).toContain('&#60;/title&#62;&#60;b a=&#34;1&#34;&#62;&#38;\ufffd');
    expect(svg).toContain('>青<');
  });

  it('names what is wrong', async () => {
    await expect(scatterPlot([[0], [1]], [0])).rejects.toThrow('1 labels for 2 rows');
    await expect(scatterPlot([[0]], [0.5])).rejects.toThrow('row 0');
    await expect(scatterPlot([[0]], [0], { columns: ['a', 'b'] })).rejects.toThrow('"columns"');
    await expect(toSvg(scatterPlot([[0]], [0]))).rejects.toThrow('Await it');
  });
});

it('rings the centres of a decision graph, and keeps an infinite delta in view', () => {
  const plot = decisionPlot({
    density: [3, 1, 2, Number.NaN],
    delta: [Infinity, 1, 5, Number.NaN],
    labels: [0, 0, 1, -1],
    centers: [0, 2],
  });
  const [first, second, third, ring] = shapesOf(plot, 'dot');
  expect([first.y === third.y, third.y < second.y, first.x > third.x]).toEqual([true, true, true]);
  expect(ring).toMatchObject({ x: first.x, y: first.y, radius: 7 });
  expect(() => decisionPlot({ labels: [0] })).toThrow('"density"');
});

describe('dendrogramPlot', () => {
  const tree = [
    [0, 2, 1, 2],
    [1, 3, 2, 2],
    [4, 5, Infinity, 4],
  ];
  const captions = (plot: Plot) =>
    shapesOf(plot, 'text')
      .filter(({ upward, anchor }) => upward && anchor === 'end')
      .map(({ text }) => text);

  it('orders the leaves so that no branches cross, and colours the clusters', async () => {
    const plot = dendrogramPlot({ tree, labels: [0, 1, 0, 1] }, { names: ['a', 'b', 'c', 'd'] });
    expect(captions(plot)).toEqual(['a', 'c', 'b', 'd']);
    const colors = shapesOf(plot, 'line').map(({ color }) => color);
    expect(colors.slice(0, 8)).toEqual([0, 0, 0, 1, 1, 1, 0, 1].map(clusterColor));
    expect(await toSvg(plot)).not.toMatch(/NaN|Infinity/);
  });

  it('folds early merges into branches', () => {
    expect(captions(dendrogramPlot(tree, { branches: 3 }))).toEqual(['(2)', '1', '3']);
    expect(
      captions(dendrogramPlot({ merges: new Float64Array(0), leaves: Int32Array.of(0, -1, 0) })),
    ).toEqual(['(2)']);
  });
});

it('draws a VAT image pixel for pixel', async () => {
  const plot = vatPlot({ image: { size: 2, pixels: Uint8Array.of(0, 200, 200, 0), white: 4 } });
  const [{ box }] = shapesOf(plot, 'image');
  const pixel = await pixelsOf(plot);
  expect([pixel(box.left + 5, box.top + 5), pixel(box.left + box.width - 5, box.top + 5)]).toEqual([
    [0, 0, 0],
    [200, 200, 200],
  ]);
  expect(() => vatPlot({})).toThrow('"image"');
});
