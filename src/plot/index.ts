export { decisionPlot } from './decision.ts';
export { dendrogramPlot } from './dendrogram.ts';
export type { Plot } from './plot.ts';
export { toPng } from './png.ts';
export { scatterPlot } from './scatter.ts';
export { toSvg } from './svg.ts';
export { vatPlot } from './vat.ts';
