import { copyLabels, copyPoints } from '../gpu/callers-buffers.ts';
import { devicePass } from '../gpu/device-pass.ts';

export const takePoints = devicePass(undefined, copyPoints);
export const giveLabels = devicePass(undefined, copyLabels);
