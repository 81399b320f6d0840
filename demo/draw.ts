export interface Scene {
  data: Float32Array | Float64Array;
  dims: number;
}

// The golden angle keeps the hues of any number of clusters apart.
const colorOf = (label: number) => (label < 0 ? '#667085' : `hsl(${(label * 137.5) % 360} 75% 62%)`);

function axisOf({ data, dims }: Scene, column: number) {
  const values = data.filter((_, index) => index % dims === column);
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return { values, middle: (low + high) / 2, span: high - low || 1 };
}

/** Draws the first two columns to one scale. */
export function draw(canvas: HTMLCanvasElement, scene: Scene, labels: Int32Array): void {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext('2d');
  if (!pen) throw new Error('This browser has no 2-D canvas.');
  const [x, y] = [axisOf(scene, 0), axisOf(scene, Math.min(1, scene.dims - 1))];
  const scale = 0.94 * Math.min(canvas.width / x.span, canvas.height / y.span);
  const size = devicePixelRatio * Math.max(1, Math.min(6, 250 / Math.sqrt(labels.length)));
  pen.translate((canvas.width - size) / 2, (canvas.height - size) / 2);
  labels.forEach((label, row) => {
    pen.fillStyle = colorOf(label);
    pen.fillRect((x.values[row] - x.middle) * scale, (y.middle - y.values[row]) * scale, size, size);
  });
}
