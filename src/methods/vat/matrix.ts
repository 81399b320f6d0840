import type { Input } from '../../define/function.ts';
import { type CutRule, cutVat } from '../../stages/vat/cut.ts';
import { type ImageRule, imageOfMatrix } from '../../stages/vat/image.ts';
import { vatOfMatrix } from '../../stages/vat/order.ts';
import { wholeSample } from '../../stages/vat/sample.ts';
import type { VatClustering } from './assessment.ts';

export async function assessMatrix(
  { engine, points, frame }: Input,
  options: CutRule & ImageRule,
): Promise<VatClustering> {
  const tree = await engine.stage('order', 0.9, () => vatOfMatrix(points.data));
  const image = await engine.stage('image', 0.1, () => imageOfMatrix(tree, points.data, options));
  const { labels, clusterCount } = cutVat(tree, options);
  const model = { kind: 'dissimilarities', frame, clusterCount, labels: labels.slice() } as const;
  return { labels, clusterCount, ...wholeSample(points.count), ...tree, image, model };
}
