import { densityPeaks } from '../../src/index.ts';
import { figures } from './support.ts';

figures(densityPeaks, [['sipu/flame', { k: 2 }, { silhouette: '0.348', calinskiHarabasz: '133.6' }]]);
