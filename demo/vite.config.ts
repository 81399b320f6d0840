import { defineConfig } from 'vite';

export default defineConfig({
  base: './',
  worker: { format: 'es' },
  // Left to be found when a file first needs them, the readers' libraries would reload the page.
  optimizeDeps: { entries: ['*.html', 'worker/main.ts'] },
  build: {
    target: 'es2022',
    reportCompressedSize: false,
    rolldownOptions: {
      input: ['index.html', 'measure.html'].map((page) => `${import.meta.dirname}/${page}`),
    },
  },
});
