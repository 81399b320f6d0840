import type { DevicePoints } from '../../data/rows.ts';
import type { Column } from '../columns/column.ts';
import { definePass } from '../engine.ts';
import { copyLabels, copyPoints } from '../gpu/callers-buffers.ts';

function needsDevice(): never {
  throw new Error('Only the GPU backend can reach a GPUBuffer.');
}

export const takePoints = definePass<[DevicePoints, Column], void>(undefined, {
  gpu: copyPoints,
  cpu: needsDevice,
});
export const giveLabels = definePass<[Column, GPUBuffer], void>(undefined, {
  gpu: copyLabels,
  cpu: needsDevice,
});
