const normal = () => Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());

/** Twelve blobs of different sizes and slants, on a shaken grid. */
export function generateScene(count: number) {
  const blobs = Array.from({ length: 12 }, (_, cell) => ({
    x: 10 * (cell % 4) + 3 * Math.random(),
    y: 10 * Math.floor(cell / 4) + 3 * Math.random(),
    spread: 0.7 + 0.6 * Math.random(),
    slant: 1.6 * Math.random() - 0.8,
  }));
  const data = new Float32Array(2 * count);
  for (let row = 0; row < count; row++) {
    const { x, y, spread, slant } = blobs[row % blobs.length];
    const along = spread * normal();
    data.set([x + along, y + slant * along + spread * normal()], 2 * row);
  }
  return { data, dims: 2 };
}
