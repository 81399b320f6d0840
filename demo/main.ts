import { cluster, createContext } from 'massif';
import { readPoints } from 'massif/io';
import { draw, type Scene } from './draw.ts';
import { generateScene } from './scene.ts';

const [form] = document.forms;
const [canvas] = document.getElementsByTagName('canvas');
const [status] = document.getElementsByTagName('output');
const context = createContext();
let scene: Scene;
let running = new AbortController();

/** Clusters what `load` gives. A newer request cancels this one. */
async function show(load: () => Scene | Promise<Scene>): Promise<void> {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  status.value = 'Clustering…';
  try {
    const points = await load();
    signal.throwIfAborted();
    scene = points;
    const started = performance.now();
    const k = form.k.value ? form.k.valueAsNumber : undefined;
    const result = await cluster(points, { k, backend: form.backend.value, context, signal });
    const elapsed = performance.now() - started;
    const adapter = result.backend === 'gpu' ? await context.adapter() : undefined;
    signal.throwIfAborted();
    draw(canvas, points, result.labels);
    status.value = [
      `${result.clusterCount} clusters in ${result.labels.length.toLocaleString('en')} points`,
      `${elapsed.toFixed(0)} ms on the ${adapter ? `GPU (${adapter.name})` : 'CPU'}`,
      '',
      ...Object.entries(result.timings).map(([stage, time]) => `${stage}: ${time.toFixed(0)} ms`),
      ...result.warnings,
    ].join('\n');
  } catch (error) {
    if (!signal.aborted) status.value = error instanceof Error ? error.message : String(error);
  }
}

function showNewScene(): void {
  if (form.reportValidity()) show(() => generateScene(form.count.valueAsNumber));
}

function showFile(file: File | undefined): void {
  if (file) show(() => readPoints(file));
}

form.generate.addEventListener('click', showNewScene);
form.file.addEventListener('change', () => showFile(form.file.files[0]));
form.addEventListener('submit', (event) => {
  event.preventDefault();
  show(() => scene);
});
document.addEventListener('dragover', (event) => event.preventDefault());
document.addEventListener('drop', (event) => {
  event.preventDefault();
  showFile(event.dataTransfer?.files[0]);
});
showNewScene();
